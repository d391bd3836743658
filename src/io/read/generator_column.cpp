#include "io/read/generator_column.hpp"

#include <fmt/core.h>

#include <memory>

#include "core/stored/generator_blob.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

bool registers_generators(const InputLayer& layer) {
  const std::unique_ptr<char, decltype(&VSIFree)> table(
      CPLEscapeString(layer.ogr->GetName(), -1, CPLES_SQL), VSIFree);
  const std::string sql = fmt::format(
      "SELECT 1 FROM gpkg_extensions WHERE extension_name = '{}' AND lower(column_name) = '{}' "
      "AND lower(table_name) = lower('{}')",
      generator_extension_name, generator_column_name, table.get());
  OGRLayer* const rows = layer.file->ExecuteSQL(sql.c_str(), nullptr, nullptr);
  if (!rows) {
    return false;
  }
  const bool found = OGRFeatureUniquePtr(rows->GetNextFeature()) != nullptr;
  layer.file->ReleaseResultSet(rows);
  return found;
}

bool starts_with_generators(OGRLayer& layer, int field, bool binary) {
  constexpr int values_sampled = 1000;
  bool found = false;
  layer.ResetReading();
  for (int seen = 0; seen < values_sampled && !found;) {
    const OGRFeatureUniquePtr feature(layer.GetNextFeature());
    if (!feature) {
      break;
    }
    const std::string_view value =
        binary ? binary_value(*feature, field) : feature->GetFieldAsString(field);
    seen += value.empty() ? 0 : 1;
    found = looks_like_generators(value);
  }
  layer.ResetReading();
  return found;
}

}  // namespace

std::optional<int> find_generator_field(const InputLayer& layer) {
  const OGRFeatureDefn& definition = *layer.ogr->GetLayerDefn();
  const int field = definition.GetFieldIndex(std::string(generator_column_name).c_str());
  if (field < 0) {
    return std::nullopt;
  }
  const GdalMessages left_for_the_cursor(layer.warnings);
  const OGRFieldType type = definition.GetFieldDefn(field)->GetType();
  const bool binary = type == OFTBinary;
  const bool ours =
      (binary && layer.format->name == "GPKG" && registers_generators(layer)) ||
      ((binary || type == OFTString) && starts_with_generators(*layer.ogr, field, binary));
  return ours ? std::optional(field) : std::nullopt;
}

std::string_view binary_value(const OGRFeature& feature, int field) {
  int size = 0;
  const GByte* const bytes = feature.GetFieldAsBinary(field, &size);
  return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)};
}

}  // namespace vorojoin
