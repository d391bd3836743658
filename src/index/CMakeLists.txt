vorojoin_layer(index
  SOURCES builder.cpp cell.cpp grid.cpp leaf.cpp leaf_writer.cpp locator.cpp record_space.cpp
          tile.cpp words.cpp zone_index.cpp
  SIMD_SOURCES filter_kernels.cpp
  USES geometry)
