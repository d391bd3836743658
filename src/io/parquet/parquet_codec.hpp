#pragma once

#include "core/arrow/arrow_vector.hpp"

namespace vorojoin {

struct ParquetEncoding {
  /// "none", "snappy", "gzip", "brotli", "zstd" or "lz4".
  std::string compression = "zstd";
  /// Values repeat, so a dictionary is worth trying.
  bool repetitive = true;
};

/// All that is asked of Apache Arrow: the pages of a small file in memory, to and from vectors. The
/// program has its C++ library for this, and Python has pyarrow. Thread-safe.
class ParquetCodec {
 public:
  virtual ~ParquetCodec() = default;

  /// Every column and the metadata, with no rows. INT96 counts microseconds.
  virtual ArrowVector describe(std::string file) const = 0;
  /// The columns that have these leaves, which ascend, in batches of at most `batch_rows`. Verifies
  /// any checksums.
  virtual BatchReader decode(std::string file, const std::vector<int>& leaves,
                             std::int64_t batch_rows) const = 0;
  /// A file of one row group, with Arrow's schema in its metadata. If `rows` is given, its one
  /// column picks from the rows of the batches.
  virtual std::string encode(std::span<const ArrowVector> batches, const ArrowVector* rows,
                             const ParquetEncoding& encoding) const = 0;

  /// Where rows are picked this many times over, text is looked up in a dictionary first.
  static constexpr std::int64_t picks_worth_a_dictionary = 4;
};

/// The name under which the program's module exports a pointer to its codec.
constexpr const char* parquet_codec_symbol = "vorojoin_parquet_codec";

}  // namespace vorojoin
