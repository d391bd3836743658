vorojoin_layer(index
  SOURCES box_tree.cpp builder.cpp cell.cpp grid.cpp leaf.cpp leaf_writer.cpp locator.cpp
          record_space.cpp resolution.cpp ring_index.cpp tile.cpp whole_ring.cpp words.cpp
          zone_index.cpp
  SIMD_SOURCES filter_kernels.cpp
  USES geometry)
