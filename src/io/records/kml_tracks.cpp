// GDAL makes a line of a track, and drops its times. So a KML with tracks is read here, with the
// markers beside them.

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/records/formats.hpp"
#include "io/records/xml_walker.hpp"

namespace vorojoin {
namespace {

/// "x,y,z" or "x y z".
CellPosition kml_position(std::string_view text) {
  std::string_view parts[3];
  for (std::string_view& part : parts) {
    text.remove_prefix(std::min(text.find_first_not_of(", \t\r\n"), text.size()));
    part = text.substr(0, text.find_first_of(", \t\r\n"));
    text.remove_prefix(part.size());
  }
  return position_of_texts(parts[0], parts[1], parts[2]);
}

class KmlWalker final : public XmlWalker {
 public:
  explicit KmlWalker(RecordFile& file) : file_(file) {}

  void finish() {
    if (tracks_ == 0) {
      throw LeftToGdal();
    }
    file_.flush(table_, rows_);
    if (file_.tables.empty()) {
      const std::vector<std::string> names(folders_with_points_.begin(),
                                           folders_with_points_.end());
      throw NoPoints(
          file_.path, names.empty() ? "its tracks are empty" : "it has no layer " + excerpt(table_),
          names.empty() ? "check the file" : "give --points-layer one of " + listed(names, 30));
    }
    if (other_shapes_ > 0) {
      file_.notices.warn(file_.path, fmt::format("passed over {} with lines or polygons",
                                                 counted(other_shapes_, "placemark")));
    }
  }

 private:
  using Named = std::pair<std::string, std::string>;

  /// Its times, its positions and each of its arrays come as lists of their own.
  struct Track {
    std::vector<std::string> times;
    std::vector<CellPosition> positions;
    std::vector<std::string> angles;
    std::vector<std::pair<std::string, std::vector<std::string>>> arrays;
  };

  struct Placemark {
    std::vector<Named> texts;
    std::vector<Named> data;
    std::vector<Named> times;
    std::vector<CellPosition> points;
    std::vector<Track> tracks;
  };

  void start(const XmlTag& tag) override {
    const std::string_view name = tag.name();
    if (name == "Folder" || name == "Document") {
      folders_.emplace_back();
    } else if (name == "Placemark") {
      mark_ = {};
    } else if (name == "Track") {
      mark_.tracks.emplace_back();
    } else if (name == "SimpleArrayData" && !mark_.tracks.empty()) {
      mark_.tracks.back().arrays.push_back({std::string(tag["name"]), {}});
    } else if (name == "Data" || name == "SimpleData") {
      datum_ = tag["name"];
    } else if (name == "NetworkLink") {
      file_.notices.warn(
          file_.path,
          "its links to other documents were not followed; name those too, unzipping a KMZ first");
    }
    in_view_ |= name == "LookAt" || name == "Camera";
  }

  void end(std::string_view name, std::optional<std::string_view> text) override {
    if (name == "Folder" || name == "Document") {
      folders_.pop_back();
    } else if (name == "Placemark") {
      end_placemark();
    } else if (in_view_) {
      in_view_ = name != "LookAt" && name != "Camera";
    } else if (text && (parent() == "Track" || parent() == "SimpleArrayData")) {
      add_to_track(name, *text);
    } else if (text) {
      add_to_placemark(name, *text);
    }
  }

  void add_to_track(std::string_view name, std::string_view text) {
    if (mark_.tracks.empty()) {
      return;
    }
    Track& track = mark_.tracks.back();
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

  void add_to_placemark(std::string_view name, std::string_view text) {
    if (name == "name" && (parent() == "Folder" || parent() == "Document")) {
      folders_.back() = trimmed(text);
    } else if (parent() == "Placemark" &&
               (name == "name" || name == "description" || name == "address")) {
      mark_.texts.emplace_back(name == "name" ? "Name" : name, trimmed(text));
    } else if (name == "SimpleData" || (name == "value" && parent() == "Data")) {
      mark_.data.emplace_back(datum_, text);
    } else if (parent() == "TimeStamp" || parent() == "TimeSpan") {
      mark_.times.emplace_back(name == "when" ? "timestamp" : name, text);
    } else if (name == "coordinates" && parent() == "Point") {
      mark_.points.push_back(kml_position(text));
    }
  }

  void end_placemark() {
    if (!mark_.tracks.empty()) {
      file_.track_field = "track";
      file_.track_names.resize(++tracks_ + 1);
      for (const auto& [name, text] : mark_.texts) {
        file_.track_names.back() += name == "Name" ? text : "";
      }
    }
    const std::string folder = folders_.empty() ? "" : folders_.back();
    if (mark_.points.empty() && mark_.tracks.empty()) {
      ++other_shapes_;
      return;
    }
    if (!file_.request.layer.empty() && !equal_ignoring_case(folder, file_.request.layer)) {
      folders_with_points_.insert(excerpt(folder));
      return;
    }
    for (const CellPosition& point : mark_.points) {
      start_row(folder, point);
      file_.end_row(table_, rows_);
    }
    for (const Track& track : mark_.tracks) {
      add_fixes(folder, track);
    }
    mark_ = {};
  }

  void add_fixes(const std::string& folder, const Track& track) {
    if (!track.times.empty() && track.times.size() != track.positions.size()) {
      throw Error(
          file_.path,
          fmt::format("track {} has {} but {}", tracks_, counted(track.times.size(), "time"),
                      counted(track.positions.size(), "position")),
          "export it again, or as GPX");
    }
    for (std::size_t fix = 0; fix < track.positions.size(); ++fix) {
      start_row(folder, track.positions[fix]);
      rows_.add_integer(rows_.key("track"), tracks_);
      if (!track.times.empty()) {
        rows_.add_as(rows_.key("timestamp"), track.times[fix], FieldType::date_time);
      }
      add_datum("angles", fix < track.angles.size() ? track.angles[fix] : "");
      for (const auto& [name, values] : track.arrays) {
        if (fix < values.size()) {
          add_datum(name, values[fix]);
        }
      }
      file_.end_row(table_, rows_);
    }
  }

  void start_row(const std::string& folder, const CellPosition& position) {
    rows_.add_points({&position, 1});
    if (!folder.empty()) {
      rows_.add(rows_.key("folder"), folder, FieldType::text);
    }
    for (const auto& [name, text] : mark_.texts) {
      rows_.add_as(rows_.key(name), text, FieldType::text);
    }
    for (const auto& [name, text] : mark_.times) {
      rows_.add_as(rows_.key(name), text, FieldType::date_time);
    }
    for (const auto& [name, text] : mark_.data) {
      add_datum(name, text);
    }
  }

  void add_datum(const std::string& name, std::string_view text) {
    static const std::set<std::string> own{"address", "begin", "description", "end",
                                           "folder",  "name",  "timestamp",   "track"};
    if (!text.empty()) {
      rows_.add_untyped(rows_.key(own.contains(lower_case(name)) ? "data_" + name : name), text);
    }
  }

  RecordFile& file_;
  const std::string table_ = file_.request.layer.empty() ? "points" : file_.request.layer;
  Records rows_;
  std::vector<std::string> folders_;
  std::set<std::string> folders_with_points_;
  Placemark mark_;
  std::string datum_;
  /// Within what tells how to look at a thing, which has times of its own.
  bool in_view_ = false;
  std::int64_t tracks_ = 0;
  std::uint64_t other_shapes_ = 0;
};

}  // namespace

bool starts_like_kml(std::string_view start) { return root_element(start) == "kml"; }

void read_kml_tracks(std::unique_ptr<PeekStream> bytes, RecordFile& file) {
  KmlWalker walker(file);
  walker.walk(std::move(bytes), file);
  walker.finish();
  file.describe_as_gps("point");
}

}  // namespace vorojoin
