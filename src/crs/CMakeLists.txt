vorojoin_layer(crs
  SOURCES crs.cpp operation_areas.cpp operation_notices.cpp proj.cpp rough_transform.cpp
          transform.cpp
  USES base geometry
  LINKS PkgConfig::PROJ)
