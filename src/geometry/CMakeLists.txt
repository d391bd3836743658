vorojoin_layer(geometry
  SOURCES centroid.cpp convexity.cpp generators.cpp inclusion.cpp orientation.cpp ray_crossing.cpp
          wkb.cpp zone_set.cpp
  SIMD_SOURCES inclusion_kernels.cpp
  LINKS TBB::tbb)
