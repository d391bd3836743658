#include "core/table/arrow_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"

namespace vorojoin {
namespace {

bool bit_in(const void* bits, std::int64_t row) {
  return (static_cast<const std::uint8_t*>(bits)[row / 8] >> row % 8 & 1) != 0;
}

Value arrow_boolean(const ArrowArray& column, std::int64_t row) {
  return std::int64_t{bit_in(column.buffers[1], row) ? 1 : 0};
}

template <class Stored, class Wide>
Value arrow_number(const ArrowArray& column, std::int64_t row) {
  return Wide{static_cast<const Stored*>(column.buffers[1])[row]};
}

template <class Offset, class Bytes>
Value arrow_bytes(const ArrowArray& column, std::int64_t row) {
  const Offset* const ends = static_cast<const Offset*>(column.buffers[1]) + row;
  return Bytes{
      std::string_view(static_cast<const char*>(column.buffers[2]) + ends[0], ends[1] - ends[0])};
}

struct ArrowType {
  std::string_view format;
  FieldType type;
  Value (*read)(const ArrowArray&, std::int64_t);
};

constexpr ArrowType arrow_types[] = {
    {"b", FieldType::boolean, arrow_boolean},
    {"c", FieldType::int16, arrow_number<std::int8_t, std::int64_t>},
    {"s", FieldType::int16, arrow_number<std::int16_t, std::int64_t>},
    {"i", FieldType::int32, arrow_number<std::int32_t, std::int64_t>},
    {"l", FieldType::int64, arrow_number<std::int64_t, std::int64_t>},
    {"f", FieldType::float32, arrow_number<float, double>},
    {"g", FieldType::float64, arrow_number<double, double>},
    {"u", FieldType::text, arrow_bytes<std::int32_t, std::string_view>},
    {"U", FieldType::text, arrow_bytes<std::int64_t, std::string_view>},
    {"z", FieldType::binary, arrow_bytes<std::int32_t, Blob>},
    {"Z", FieldType::binary, arrow_bytes<std::int64_t, Blob>},
};

}  // namespace

ArrowLayout::ArrowLayout(const ArrowSchema& batches, const std::string& source) {
  if (std::string_view(batches.format) != "+s") {
    throw Error(source, "it is one column, and not a table", "give record batches");
  }
  for (const ArrowSchema* column : std::span(batches.children, batches.n_children)) {
    const std::string name = column->name ? column->name : "";
    const auto* const known =
        std::find_if(std::begin(arrow_types), std::end(arrow_types),
                     [&](const ArrowType& each) { return each.format == column->format; });
    if (known == std::end(arrow_types) || column->dictionary) {
      throw Error(source,
                  fmt::format("column {} has an Arrow type that cannot be read ({})", excerpt(name),
                              column->dictionary ? "a dictionary" : column->format),
                  "cast it to text or to a number");
    }
    fields_.push_back({name, known->type});
    readers_.push_back(known->read);
  }
}

Value ArrowColumns::at(std::size_t row, std::size_t column) const {
  const ArrowArray& values = *batch_->children[column];
  const std::int64_t place = batch_->offset + values.offset + static_cast<std::int64_t>(row);
  const bool null = values.buffers[0] != nullptr && !bit_in(values.buffers[0], place);
  return null ? Value() : layout_.at(column, values, place);
}

}  // namespace vorojoin
