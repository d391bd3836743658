vorojoin_layer(base
  SOURCES error.cpp notices.cpp strings.cpp
  LINKS fmt::fmt)
