vorojoin_layer(stored
  SOURCES checksums.cpp generator_blob.cpp index_summary.cpp paged_tree.cpp saved_tree.cpp
  USES index
  LINKS PkgConfig::ISAL)
