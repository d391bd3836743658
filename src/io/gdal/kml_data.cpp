#include "io/gdal/kml_data.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/strings.hpp"
#include "io/records/xml_reader.hpp"

namespace vorojoin {
namespace {

/// As GDAL would make it, but that letters beyond ASCII stay.
std::string laundered(std::string name) {
  const auto is_sign = [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; };
  std::replace_if(name.begin(), name.end(), is_sign, '_');
  return name;
}

std::string as_xml_attribute(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    escaped += c == '&' || c == '<' || c == '"' ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return escaped;
}

/// Finds a KML's data, and the edits that would make all of it plain <Data> with no schema. Only
/// tags are edited, so every value keeps its bytes.
class KmlData {
 public:
  KmlData(const std::string& kml, const std::string& path) {
    MemoryStream bytes(kml);
    read_xml(bytes,
             {[&](const XmlTag& tag) { start(tag); }, [&](std::string_view name) { end(name); },
              [&](std::string_view piece) { text_ += piece; },
              [&](std::size_t first, std::size_t size) {
                tag_ = {first, size};
              }},
             path);
    needed_ |= has_plain_data_ && !declared_.empty();
    std::set<std::string> taken;
    for (auto& [datum, column] : columns_) {
      const std::string wanted = column;
      for (int number = 2; !taken.insert(lower_case(column)).second; ++number) {
        column = fmt::format("{}_{}", wanted, number);
      }
      needed_ |= column != datum.first;
    }
  }

  bool needs_rewriting() const { return needed_; }
  const std::set<std::string>& unread_elements() const { return unread_; }

  /// What was renamed to tell it from another column.
  std::vector<std::string> renamed() const {
    std::vector<std::string> changes;
    for (const auto& [datum, column] : columns_) {
      if (column != datum.first && column != laundered(datum.first)) {
        changes.push_back(fmt::format("{} to {}", excerpt(datum.first), excerpt(column)));
      }
    }
    return changes;
  }

  std::string rewritten(std::string_view kml) const {
    std::string result;
    std::size_t copied = 0;
    for (const Edit& edit : edits_) {
      result += kml.substr(copied, edit.place.first - copied);
      if (edit.opens) {
        result += fmt::format("<Data name=\"{}\">", as_xml_attribute(columns_.at(*edit.opens)));
      }
      result += edit.text;
      copied = edit.place.first + edit.place.second;
    }
    return result += kml.substr(copied);
  }

 private:
  /// A name, and how often the placemark had it before.
  using Datum = std::pair<std::string, int>;

  struct Edit {
    /// The start and size of what is replaced.
    std::pair<std::size_t, std::size_t> place;
    std::string_view text;
    std::optional<Datum> opens;
  };

  void start(const XmlTag& tag) {
    const std::string_view name = tag.name();
    text_.clear();
    if (name == "Schema") {
      schema_ = fmt::format("#{}", tag["id"]);
      edits_.push_back({tag_});
    } else if (name == "SimpleField") {
      declared_.emplace(schema_, tag["name"]);
    } else if (name == "Folder") {
      schemas_in_folder_.clear();
    } else if (name == "Placemark") {
      values_.clear();
      own_.clear();
    } else if (name == "SchemaData") {
      schema_ = tag["schemaUrl"];
      schemas_in_folder_.insert(schema_);
      needed_ |= schemas_in_folder_.size() > 1;  // GDAL follows the first alone.
      edits_.push_back({tag_});
    } else if (name == "Data" || name == "SimpleData") {
      start_datum(std::string(tag["name"]), name == "Data");
    } else if (name == "address" || name == "phoneNumber" || name == "SimpleArrayData") {
      unread_.insert(fmt::format("<{}>", name));
    }
  }

  void start_datum(const std::string& name, bool plain) {
    // GDAL has fields of these names, which are not text.
    static const std::set<std::string> typed{"begin",      "draworder", "end",       "extrude",
                                             "tessellate", "timestamp", "visibility"};
    datum_ = {name, 0};
    while (!values_.emplace(datum_, "").second) {
      ++datum_.second;
    }
    const std::string column = typed.contains(lower_case(name)) ? "data_" + name : name;
    columns_.emplace(datum_, plain ? laundered(column) : column);
    has_plain_data_ |= plain;
    needed_ |= !plain && !declared_.contains({schema_, name});
    edits_.push_back({tag_, plain ? "" : "<value>", datum_});
  }

  void end(std::string_view name) {
    if (name == "value" || name == "SimpleData") {
      values_[datum_] = text_;
    }
    if (name == "Schema") {
      edits_.back().place.second = tag_.first + tag_.second - edits_.back().place.first;
    } else if (name == "SchemaData" || name == "Data" || name == "SimpleData") {
      edits_.push_back(
          {tag_, name == "SchemaData" ? "" : (name == "Data" ? "</Data>" : "</value></Data>")});
    } else if (name == "name" || name == "description") {
      own_.emplace(name, text_);
    } else if (name == "Placemark") {
      rename_what_hides_own_text();
    }
  }

  /// GDAL puts data called "name" in the place of the placemark's own.
  void rename_what_hides_own_text() {
    for (const auto& [datum, value] : values_) {
      const auto own = own_.find(lower_case(datum.first));
      if (own != own_.end() && !own->second.empty() && own->second != value) {
        columns_[datum] = "data_" + datum.first;
      }
    }
  }

  std::pair<std::size_t, std::size_t> tag_;
  std::string text_;
  std::string schema_;
  std::set<std::string> schemas_in_folder_;
  Datum datum_;
  /// Of the placemark that is being read.
  std::map<Datum, std::string> values_;
  std::map<std::string, std::string> own_;

  /// Pairs of a schema's address and a field.
  std::set<std::pair<std::string, std::string>> declared_;
  std::map<Datum, std::string> columns_;
  std::vector<Edit> edits_;
  std::set<std::string> unread_;
  bool has_plain_data_ = false;
  bool needed_ = false;
};

}  // namespace

std::optional<std::string> with_kml_data_kept(const std::string& kml, const std::string& path,
                                              Notices& notices) {
  std::optional<KmlData> data;
  try {
    data.emplace(kml, path);
  } catch (const Error&) {
    return {};  // GDAL has its own words for damage.
  }
  if (const std::set<std::string>& unread = data->unread_elements(); !unread.empty()) {
    notices.warn(path,
                 fmt::format("GDAL does not read its {}; to keep such values, put them in <Data>",
                             fmt::join(unread, " and ")));
  }
  if (!data->needs_rewriting()) {
    return {};
  }
  if (const std::vector<std::string> renamed = data->renamed(); !renamed.empty()) {
    notices.note(path, fmt::format("renamed data whose names were taken: {}", listed(renamed)));
  }
  return data->rewritten(kml);
}

}  // namespace vorojoin
