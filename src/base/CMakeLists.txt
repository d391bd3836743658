vorojoin_layer(base
  SOURCES crs_text.cpp error.cpp notices.cpp strings.cpp
  LINKS fmt::fmt)
