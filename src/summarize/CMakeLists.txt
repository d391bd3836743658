vorojoin_layer(summarize
  SOURCES key_column.cpp number_column.cpp number_summary.cpp summarize.cpp summary_output.cpp
          totals.cpp
  USES join)
