vorojoin_layer(repair
  SOURCES antimeridian.cpp geos.cpp many_holes.cpp ring_nesting.cpp simple_ring.cpp validity.cpp
  USES geometry index
  LINKS PkgConfig::GEOS)
