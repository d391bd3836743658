vorojoin_layer(nearest
  SOURCES edge_piece.cpp edge_tree.cpp ground.cpp
  USES crs geometry)
