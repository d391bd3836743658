vorojoin_layer(nearest
  SOURCES edge_piece.cpp edge_tree.cpp ground.cpp ground_bounds.cpp
  USES crs geometry)
