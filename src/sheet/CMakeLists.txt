vorojoin_layer(sheet
  SOURCES ods.cpp serial_dates.cpp sheet_table.cpp xls.cpp xlsx.cpp xml_reader.cpp
  USES base table text
  LINKS EXPAT::EXPAT PkgConfig::FREEXL)
