#pragma once

#include <memory>
#include <utility>

#include "io/write/output_request.hpp"

namespace vorojoin {

// What open_writer chooses from.

std::unique_ptr<RowWriter> open_csv_writer(const OutputRequest& request, OutputSchema schema,
                                           Notices& notices);
std::unique_ptr<RowWriter> open_geojson_writer(const OutputRequest& request, OutputSchema schema,
                                               Notices& notices);
std::unique_ptr<RowWriter> open_geopackage_writer(const OutputRequest& request, OutputSchema schema,
                                                  Notices& notices);
std::unique_ptr<RowWriter> open_ogr_writer(const OutputRequest& request, OutputSchema schema,
                                           Notices& notices);

void check_row_count(const std::string& path, std::uint64_t rows, std::uint64_t rows_due);

/// Rows that calling `write` writes.
template <class Write>
std::unique_ptr<EncodedRows> rows_written_by(Write write) {
  class Deferred final : public EncodedRows {
   public:
    explicit Deferred(Write function) : function_(std::move(function)) {}
    void write() override { function_(); }

   private:
    Write function_;
  };
  return std::make_unique<Deferred>(std::move(write));
}

}  // namespace vorojoin
