vorojoin_layer(referee
  SOURCES referee.cpp
  USES geometry
  LINKS PkgConfig::GMP)
