#include "io/read/point_columns.hpp"

#include <cpl_minixml.h>

#include <map>

#include "core/columns/column_types.hpp"
#include "io/gdal/messages.hpp"

namespace vorojoin {
namespace {

/// The text of each innermost element by its name, without the namespace.
std::map<std::string, std::string> innermost_elements(std::string_view xml) {
  std::map<std::string, std::string> texts;
  const GdalMessages ignored;
  const CPLXMLTreeCloser tree(xml.starts_with('<') ? CPLParseXMLString(std::string(xml).c_str())
                                                   : nullptr);
  for (std::vector<const CPLXMLNode*> waiting{tree.get()}; !waiting.empty();) {
    const CPLXMLNode* node = waiting.back();
    waiting.pop_back();
    for (; node; node = node->psNext) {
      if (node->eType != CXT_Element) {
        continue;
      }
      const std::string name = node->pszValue;
      const char* const text = CPLGetXMLValue(node, "", nullptr);
      if (!text) {
        waiting.push_back(node->psChild);
      } else if (!texts.emplace(name.substr(name.find(':') + 1), text).second) {
        return {};  // Names that repeat make no columns, so the XML stays whole.
      }
    }
  }
  return texts;
}

/// What LIBKML reports for a placemark that says nothing of how it is drawn.
bool is_kml_default(const Field& field, const Value& value) {
  const bool unset_is_minus_one = field.name == "tessellate" || field.name == "visibility";
  return (unset_is_minus_one && value == Value(std::int64_t{-1})) ||
         (field.name == "extrude" && value == Value(std::int64_t{0}));
}

/// GDAL makes a GeoJSON feature's numeric "id" its FID, and otherwise counts from 0.
bool has_own_ids(const InputLayer& layer) {
  constexpr GIntBig features_sampled = 1000;
  const GdalMessages left_for_the_cursor(layer.warnings);
  GIntBig place = 0;
  for (const auto& feature : *layer.ogr) {
    if (feature->GetFID() != place) {
      return true;
    }
    if (++place == features_sampled) {
      break;
    }
  }
  return false;
}

/// The name of the column for the FID; empty when that means nothing or is a field already.
std::string id_column(const InputLayer& layer) {
  const bool json = layer.format->name == "GeoJSON";
  const std::string name = json ? "id" : layer.ogr->GetFIDColumn();
  const bool wanted =
      layer.ogr->GetLayerDefn()->GetFieldIndex(name.c_str()) < 0 && (!json || has_own_ids(layer));
  return wanted ? name : "";
}

}  // namespace

PointColumns::PointColumns(const Dataset& dataset, const InputLayer& layer)
    : first_extension_(first_gpx_extension(layer)),
      reader_(dataset, layer),
      omits_empty_fields_(layer.format->has(Format::fixed_fields)) {
  if (const std::string name = id_column(layer); !name.empty()) {
    add({name, FieldType::int64}, {feature_id});
  }
  if (omits_empty_fields_) {
    add_fields_in_use(layer);
    return;
  }
  for (int field = 0; field < std::ssize(reader_.fields()); ++field) {
    add(reader_.fields()[field], {field});
  }
}

void PointColumns::add(Field field, Origin origin) {
  fields_.push_back(std::move(field));
  origins_.push_back(std::move(origin));
}

void PointColumns::add_fields_in_use(const InputLayer& layer) {
  const std::vector<Field>& all = reader_.fields();
  std::map<std::pair<int, std::string>, TypeEvidence> used;
  const GdalMessages left_for_the_cursor(layer.warnings);
  std::string buffer;
  layer.ogr->SetAttributeFilter(nullptr);
  for (const auto& feature : *layer.ogr) {
    for (int field = 0; field < std::ssize(all); ++field) {
      const Value value = reader_.value(*feature, field, buffer);
      if (value == Value() || value == Value(std::string_view()) ||
          is_kml_default(all[field], value)) {
        continue;
      }
      const std::string_view text =
          field < first_extension_ ? "" : std::get<std::string_view>(value);
      const auto elements = innermost_elements(text);
      if (elements.empty()) {
        used[{field, ""}].add(text, '.');
      }
      for (const auto& [element, content] : elements) {
        used[{field, element}].add(content, '.');
      }
    }
  }
  for (const auto& [place, tally] : used) {
    const auto& [field, element] = place;
    const std::string& name = element.empty() ? all[field].name : element;
    add(field < first_extension_ ? all[field] : Field{name, tally.type(name)}, {field, element});
  }
}

Value PointColumns::value(const OGRFeature& feature, std::size_t column,
                          std::string& buffer) const {
  const auto& [field, element] = origins_[column];
  if (field == feature_id) {
    return std::int64_t{feature.GetFID()};
  }
  const Value value = reader_.value(feature, field, buffer);
  if (field < first_extension_ || value == Value()) {
    return value;
  }
  auto elements = innermost_elements(std::get<std::string_view>(value));
  if (elements.empty()) {
    elements[""] = std::get<std::string_view>(value);
  }
  buffer = elements[element];
  return buffer.empty() ? Value() : typed_value(buffer, fields_[column].type, {});
}

}  // namespace vorojoin
