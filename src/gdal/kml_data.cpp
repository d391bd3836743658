#include "gdal/kml_data.hpp"

#include <cpl_minixml.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "base/strings.hpp"
#include "gdal/messages.hpp"

namespace vorojoin {
namespace {

std::string_view element_name(const CPLXMLNode& node) {
  const std::string_view name = node.eType == CXT_Element ? node.pszValue : "";
  return name.substr(name.find(':') + 1);
}

/// The elements with one of these names at any depth below `parent`, in order.
std::vector<CPLXMLNode*> elements_in(CPLXMLNode& parent,
                                     std::initializer_list<std::string_view> names) {
  std::vector<CPLXMLNode*> found;
  for (std::vector<CPLXMLNode*> waiting{parent.psChild}; !waiting.empty();) {
    CPLXMLNode* const node = waiting.back();
    waiting.pop_back();
    if (node) {
      const bool wanted = std::count(names.begin(), names.end(), element_name(*node)) > 0;
      if (wanted) {
        found.push_back(node);
      }
      waiting.push_back(node->psNext);
      waiting.push_back(wanted ? nullptr : node->psChild);
    }
  }
  return found;
}

std::string name_of_datum(const CPLXMLNode& datum) { return CPLGetXMLValue(&datum, "name", ""); }

std::string value_of_datum(CPLXMLNode& datum) {
  const std::vector<CPLXMLNode*> values = elements_in(datum, {"value"});
  return CPLGetXMLValue(values.empty() ? &datum : values.front(), "", "");
}

/// As GDAL would make it, but that letters beyond ASCII stay.
std::string laundered(std::string name) {
  const auto is_sign = [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; };
  std::replace_if(name.begin(), name.end(), is_sign, '_');
  return name;
}

class KmlData {
 public:
  explicit KmlData(CPLXMLNode& root)
      : placemarks_(elements_in(root, {"Placemark"})), schemas_(elements_in(root, {"Schema"})) {
    for (CPLXMLNode* schema : schemas_) {
      for (const CPLXMLNode* field : elements_in(*schema, {"SimpleField"})) {
        declared_.emplace(fmt::format("#{}", CPLGetXMLValue(schema, "id", "")),
                          name_of_datum(*field));
      }
    }
    std::set<std::string> schemas_in_folder;
    for (std::size_t i = 0; i < placemarks_.size(); ++i) {
      if (i > 0 && placemarks_[i - 1]->psNext != placemarks_[i]) {
        schemas_in_folder.clear();
      }
      survey(*placemarks_[i], schemas_in_folder);
      mixed_ |= schemas_in_folder.size() > 1;
    }
  }

  /// GDAL follows the first schema in a folder, and then nothing else.
  bool needs_rewriting() const {
    return undeclared_ || mixed_ ||
           std::any_of(columns_.begin(), columns_.end(),
                       [](const auto& each) { return each.first != each.second; });
  }

  /// Returns what was renamed to tell it from another column.
  std::vector<std::string> rewrite() {
    std::vector<std::string> renamed;
    std::set<std::string> taken;
    for (auto& [name, column] : columns_) {
      const std::string wanted = column;
      for (int number = 2; !taken.insert(lower_case(column)).second; ++number) {
        column = fmt::format("{}_{}", wanted, number);
      }
      if (column != name && column != laundered(name)) {
        renamed.push_back(fmt::format("{} to {}", excerpt(name), excerpt(column)));
      }
    }
    for (CPLXMLNode* placemark : placemarks_) {
      for (CPLXMLNode* extended : elements_in(*placemark, {"ExtendedData"})) {
        rewrite(*extended);
      }
    }
    for (CPLXMLNode* schema : schemas_) {
      VSIFree(std::exchange(schema->pszValue, CPLStrdup("UnusedSchema")));
    }
    return renamed;
  }

 private:
  void survey(CPLXMLNode& placemark, std::set<std::string>& schemas) {
    for (CPLXMLNode* group : elements_in(placemark, {"SchemaData"})) {
      const std::string url = CPLGetXMLValue(group, "schemaUrl", "");
      schemas.insert(url);
      for (const CPLXMLNode* datum : elements_in(*group, {"SimpleData"})) {
        undeclared_ |= !declared_.contains({url, name_of_datum(*datum)});
      }
    }
    for (CPLXMLNode* datum : elements_in(placemark, {"Data", "SimpleData"})) {
      const std::string name = name_of_datum(*datum);
      const bool plain = element_name(*datum) == "Data";
      undeclared_ |= plain && !schemas_.empty();
      const auto entry = columns_.emplace(name, plain ? laundered(name) : name).first;
      if (clashes(placemark, *datum)) {
        entry->second = "data_" + name;
      }
    }
  }

  /// Whether GDAL would put the datum in a field of its own that has another type or value.
  static bool clashes(CPLXMLNode& placemark, CPLXMLNode& datum) {
    static const std::set<std::string> typed{"begin",      "draworder", "end",       "extrude",
                                             "tessellate", "timestamp", "visibility"};
    const std::string name = lower_case(name_of_datum(datum));
    if (name != "name" && name != "description") {
      return typed.contains(name);
    }
    const std::string_view own = CPLGetXMLValue(&placemark, name.c_str(), "");
    return !own.empty() && own != value_of_datum(datum);
  }

  void rewrite(CPLXMLNode& extended) {
    std::vector<std::pair<std::string, std::string>> data;
    for (CPLXMLNode* datum : elements_in(extended, {"Data", "SimpleData"})) {
      data.emplace_back(columns_.at(name_of_datum(*datum)), value_of_datum(*datum));
    }
    CPLDestroyXMLNode(std::exchange(extended.psChild, nullptr));
    for (const auto& [column, value] : data) {
      CPLXMLNode* const datum = CPLCreateXMLNode(&extended, CXT_Element, "Data");
      CPLAddXMLAttributeAndValue(datum, "name", column.c_str());
      CPLCreateXMLElementAndValue(datum, "value", value.c_str());
    }
  }

  std::vector<CPLXMLNode*> placemarks_;
  std::vector<CPLXMLNode*> schemas_;
  /// Pairs of a schema's address and a field.
  std::set<std::pair<std::string, std::string>> declared_;
  /// The column for each name of data.
  std::map<std::string, std::string> columns_;
  bool undeclared_ = false;
  bool mixed_ = false;
};

}  // namespace

std::optional<std::string> with_kml_data_kept(const std::string& kml, const std::string& path,
                                              Notices& notices) {
  const GdalMessages left_for_the_driver;
  const CPLXMLTreeCloser tree(
      kml.find("ExtendedData") == std::string::npos ? nullptr : CPLParseXMLString(kml.c_str()));
  CPLXMLNode root{CXT_Element, nullptr, nullptr, tree.get()};
  KmlData data(root);
  if (!data.needs_rewriting()) {
    return {};
  }
  if (const std::vector<std::string> renamed = data.rewrite(); !renamed.empty()) {
    notices.note(fmt::format("{}: renamed data whose names were taken: {}", path, listed(renamed)));
  }
  const std::unique_ptr<char, decltype(&VSIFree)> text(CPLSerializeXMLTree(tree.get()), VSIFree);
  return text.get();
}

}  // namespace vorojoin
