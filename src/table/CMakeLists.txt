vorojoin_layer(table
  SOURCES rows.cpp table.cpp value_text.cpp
  USES base geometry)
