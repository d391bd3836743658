#include "io/records/kml_walker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/strings.hpp"

namespace vorojoin {
namespace {

constexpr std::string_view between_kml_numbers = ", \t\r\n";

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

bool is_kml_folder(std::string_view name) { return name == "Folder" || name == "Document"; }

}  // namespace

bool KmlWalker::is_placemark(std::string_view name) const {
  return name == "Placemark" || name == "GroundOverlay" || own_kinds_.contains(name);
}

/// Empty if the element gives no column.
std::string_view KmlWalker::column_of_element(std::string_view name) const {
  if (is_placemark(parent())) {
    if (name == "name" || name == "Snippet") {
      return name == "name" ? "Name" : "snippet";
    }
    return is_among(name,
                    {"address", "description", "drawOrder", "phoneNumber", "snippet", "visibility"})
               ? name
               : "";
  }
  if (parent() == "TimeStamp" || parent() == "TimeSpan") {
    return name == "when" ? "timestamp" : name;
  }
  return is_among(name, {"altitudeMode", "extrude", "tessellate"}) ? name : "";
}

void KmlWalker::start(const XmlTag& tag) {
  const std::string_view name = tag.name();
  if (skipped_depth_ > 0 || name == "when" || name == "coord" || name == "value") {
    return;  // A track has millions of those three.
  }
  // These have times, heights and placemarks that are not the document's.
  if (is_among(name, {"Camera", "LookAt", "Region", "Update"})) {
    skipped_depth_ = depth();
    return;
  }
  const bool is_member = is_kml_folder(name) || is_placemark(name) || name == "NetworkLink" ||
                         name.ends_with("Overlay");
  const std::size_t place =
      is_member && !open_folders_.empty() ? folders_[open_folders_.back()].members++ : 0;
  if (is_kml_folder(name)) {
    if (!open_folders_.empty() || folders_.front().members > 0) {
      folders_.push_back({.place = place});
    }
    open_folders_.push_back(folders_.size() - 1);
  } else if (is_placemark(name)) {
    mark_ = {};
    sides_of_overlay_.clear();
  } else if (name == "NetworkLink") {
    links_.emplace_back();
  } else {
    start_data(tag);
    start_shape(name);
  }
}

void KmlWalker::start_data(const XmlTag& tag) {
  const std::string_view name = tag.name();
  if (name == "Schema") {
    schema_ = tag[tag["parent"].empty() ? "id" : "name"];
    if (!tag["parent"].empty()) {
      own_kinds_.insert(schema_);
    }
  } else if (name == "SimpleField") {
    schemas_[schema_].emplace_back(tag["name"], tag["type"]);
  } else if (name == "SchemaData") {
    schema_ = tag["schemaUrl"].substr(tag["schemaUrl"].rfind('#') + 1);
  } else if (name == "Data" || name == "SimpleData") {
    mark_.data.push_back(
        {std::string(tag["name"]), name == "Data" ? std::nullopt : std::optional(schema_)});
  } else if (name == "SimpleArrayData" && !mark_.tracks.empty()) {
    mark_.tracks.back().arrays.push_back({std::string(tag["name"]), {}});
  }
}

void KmlWalker::start_shape(std::string_view name) {
  using enum KmlShape::Kind;
  if (name == "Point") {
    mark_.shapes.push_back({point});
  } else if (name == "LineString" || (name == "LinearRing" && !parent().ends_with("BoundaryIs"))) {
    mark_.shapes.push_back({line});
  } else if (name == "Polygon" || name == "LatLonQuad") {
    mark_.shapes.push_back({polygon});
    has_outer_ring_ = false;
  } else if (name == "LinearRing" && parent() == "outerBoundaryIs" &&
             std::exchange(has_outer_ring_, true)) {
    mark_.shapes.push_back({polygon});
  } else if (name == "Track") {
    mark_.tracks.emplace_back();
  }
  mark_.is_multi |= name == "MultiGeometry" || name == "MultiTrack";
}

void KmlWalker::end(std::string_view name, std::optional<std::string_view> text) {
  if (skipped_depth_ > 0) {
    skipped_depth_ = skipped_depth_ == depth() ? 0 : skipped_depth_;
  } else if (text && (parent() == "Track" || parent() == "SimpleArrayData") &&
             !is_kml_folder(name)) {
    add_to_track(name, *text);
  } else if (is_kml_folder(name)) {
    open_folders_.pop_back();
  } else if (is_placemark(name)) {
    add_outline_of_overlay();
    add(std::exchange(mark_, {}), open_folders_.empty() ? 0 : open_folders_.back());
  } else if (text && name == "name" && is_kml_folder(parent())) {
    folders_[open_folders_.back()].name = trimmed(*text);
  } else if (text && name == "href" && (parent() == "Link" || parent() == "Url") &&
             !links_.empty() && links_.back().empty()) {
    links_.back() = trimmed(*text);
  } else if (text) {
    add_to_placemark(name, *text);
  }
}

void KmlWalker::add_to_track(std::string_view name, std::string_view text) {
  if (mark_.tracks.empty()) {
    return;
  }
  KmlTrack& track = mark_.tracks.back();
  if (name == "when") {
    track.times.emplace_back(text);
  } else if (name == "coord") {
    track.positions.push_back(kml_position(text));
  } else if (name == "angles") {
    track.angles.emplace_back(text);
  } else if (name == "value" && !track.arrays.empty()) {
    track.arrays.back().second.emplace_back(text);
  }
}

void KmlWalker::add_to_placemark(std::string_view name, std::string_view text) {
  if (name == "coordinates" && !mark_.shapes.empty()) {
    std::vector<std::string>& rings = mark_.shapes.back().coordinates;
    if (grandparent() == "outerBoundaryIs") {
      rings.emplace(rings.begin(), text);
    } else {
      rings.emplace_back(text);
    }
  } else if ((name == "SimpleData" || (name == "value" && parent() == "Data")) &&
             !mark_.data.empty()) {
    mark_.data.back().text = text;
  } else if (parent() == "LatLonBox") {
    sides_of_overlay_[std::string(name)] = text;
  } else if (name == "href" && parent() == "Icon" && grandparent() == "GroundOverlay") {
    mark_.elements.emplace_back("icon", trimmed(text));
  } else if (const std::string_view column = column_of_element(name); !column.empty()) {
    mark_.elements.emplace_back(column,
                                column == "Name" || column == "description" ? text : trimmed(text));
  } else if (own_kinds_.contains(parent()) && name != "styleUrl") {
    mark_.data.push_back({std::string(name), std::string(parent()), std::string(text)});
  }
}

void KmlWalker::add_outline_of_overlay() {
  if (auto& side = sides_of_overlay_; !side.empty()) {
    mark_.shapes.push_back({KmlShape::Kind::polygon,
                            {fmt::format("{2},{3} {2},{1} {0},{1} {0},{3} {2},{3}", side["west"],
                                         side["south"], side["east"], side["north"])}});
  }
}

CellPosition kml_position(std::string_view text) {
  std::string_view parts[3];
  for (std::string_view& part : parts) {
    text.remove_prefix(std::min(text.find_first_not_of(between_kml_numbers), text.size()));
    part = text.substr(0, text.find_first_of(between_kml_numbers));
    text.remove_prefix(part.size());
  }
  return position_of_texts(parts[0], parts[1], parts[2]);
}

std::vector<CellPosition> kml_positions(std::string_view text) {
  std::vector<CellPosition> positions;
  const auto skip = [&](std::size_t size) {
    const std::string_view skipped = text.substr(0, size);
    text.remove_prefix(skipped.size());
    return skipped;
  };
  skip(text.find_first_not_of(between_kml_numbers));
  while (!text.empty()) {
    std::string_view parts[3];
    bool is_tight = false;
    for (std::string_view& part : parts) {
      part = skip(text.find_first_of(between_kml_numbers));
      const std::string_view gap = skip(text.find_first_not_of(between_kml_numbers));
      // "1,2, 3,4" is two positions, and "1, 2, 3" is one.
      if (gap.find(',') == std::string_view::npos || (is_tight && gap != ",")) {
        break;
      }
      is_tight = gap == ",";
    }
    positions.push_back(position_of_texts(parts[0], parts[1], parts[2]));
  }
  return positions;
}

}  // namespace vorojoin
