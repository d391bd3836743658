#include "summarize/summary_output.hpp"

#include <algorithm>
#include <cmath>

#include "join/columns.hpp"

namespace vorojoin {
namespace {

constexpr std::uint32_t rows_per_slice = 4096;

/// The zone's fields, then the totals.
class SummaryCells final : public Cells {
 public:
  SummaryCells(const ZoneLayer& zones, const Totals& totals) : zones_(zones), totals_(totals) {}

  std::size_t rows() const override { return totals_.zones().size(); }
  Value at(std::size_t row, std::size_t column) const override {
    const std::size_t own = zones_.fields.size();
    return column < own ? zones_.attributes->at(totals_.zones()[row], column)
                        : totals_.at(row, column - own);
  }

 private:
  const ZoneLayer& zones_;
  const Totals& totals_;
};

/// The feature id takes the place that a join gives to the points' own columns.
OutputSchema summary_schema(const Inputs& inputs, const Totals& totals, const std::string& prefix) {
  const std::vector<Field>& own = inputs.zones().fields;
  ColumnNamer namer({.fields = own});
  const std::optional<Crs>& crs = inputs.zones_crs();
  OutputSchema schema{.points = {.fields = {{namer.claim(prefix + "zone_fid"), FieldType::int64}},
                                 .style = inputs.point_schema().style,
                                 .from_delimited_text = inputs.point_schema().from_delimited_text,
                                 .crs_wkt = crs ? crs->wkt : ""},
                      .added_fields = own,
                      .expected_rows = totals.zones().size(),
                      .shapes = &inputs.zones().drawn,
                      .shape_of_added = totals.zones()};
  for (Field field : totals.fields()) {
    field.name = namer.claim(prefix + field.name);
    schema.added_fields.push_back(field);
  }
  return schema;
}

}  // namespace

std::uint64_t write_summary(const Inputs& inputs, const Totals& totals, const std::string& prefix,
                            const OutputRequest& output, Notices& notices) {
  const SummaryCells cells(inputs.zones(), totals);
  OutputSchema schema = summary_schema(inputs, totals, prefix);
  schema.added = &cells;
  const std::unique_ptr<RowWriter> writer = open_writer(output, schema, notices);
  for (std::uint32_t first = 0; first < cells.rows(); first += rows_per_slice) {
    const std::uint32_t size = std::min<std::size_t>(rows_per_slice, cells.rows() - first);
    Table fids(1);
    std::vector<OutputRow> order;
    for (const std::uint32_t row : IndexRange{0, size}) {
      fids.push(inputs.zones().fids[totals.zones()[first + row]]);
      fids.end_row();
      order.push_back({row, first + row});
    }
    const std::vector<double> nowhere(size, NAN);
    TableRows rows(schema.points, std::move(fids), {nowhere, nowhere});
    writer->encode(rows, order)->write();
  }
  writer->commit(cells.rows());
  return cells.rows();
}

}  // namespace vorojoin
