vorojoin_layer(precompute
  SOURCES generator_layer.cpp layer_editor.cpp precompute.cpp zone_copy.cpp
  USES join)
