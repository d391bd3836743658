#include "core/arrow/pandas_metadata.hpp"

#include <nlohmann/json.hpp>

namespace vorojoin {

PandasIndex PandasIndex::of(const KeyValues& metadata, std::optional<std::uint64_t> rows) {
  const auto text = metadata.find("pandas");
  if (text == metadata.end()) {
    return {};
  }
  try {
    PandasIndex index;
    const auto about = nlohmann::json::parse(text->second);
    for (const nlohmann::json& level : about.at("index_columns")) {
      if (level.is_string()) {
        index.columns.push_back(level);
        continue;
      }
      const Range range{level.at("name").is_string() ? level.at("name") : "", level.at("start"),
                        level.at("step")};
      const double span = level.at("stop").get<double>() - static_cast<double>(range.start);
      if (rows && std::ceil(span / static_cast<double>(range.step)) == static_cast<double>(*rows)) {
        index.range = range;
      }
    }
    return index;
  } catch (const nlohmann::json::exception&) {
    return {};
  }
}

void PandasIndex::move_to_column(KeyValues& metadata, const std::string& column) {
  auto about = nlohmann::json::parse(metadata.at("pandas"));
  about["index_columns"] = {column};
  about["columns"].push_back({{"name", column},
                              {"field_name", column},
                              {"pandas_type", "int64"},
                              {"numpy_type", "int64"},
                              {"metadata", nullptr}});
  metadata["pandas"] = about.dump();
}

}  // namespace vorojoin
