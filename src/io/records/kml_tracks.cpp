// A KML with tracks, as a row for each fix and for each marker beside them.

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/records/formats.hpp"
#include "io/records/kml_walker.hpp"

namespace vorojoin {
namespace {

class KmlTracks final : public KmlWalker {
 public:
  explicit KmlTracks(RecordFile& file) : file_(file) {}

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
    if (!links().empty()) {
      file_.notices.warn(file_.path, fmt::format("{}; name those too, unzipping a KMZ first",
                                                 kml_links_not_followed));
    }
    if (other_shapes_ > 0) {
      file_.notices.warn(file_.path, fmt::format("passed over {} with lines or polygons",
                                                 counted(other_shapes_, "placemark")));
    }
  }

 private:
  void add(Placemark mark, std::size_t folder_number) override {
    mark_ = std::move(mark);
    std::erase_if(mark_.shapes, [](const KmlShape& shape) {
      return shape.kind != KmlShape::Kind::point || shape.coordinates.empty();
    });
    if (!mark_.tracks.empty()) {
      file_.track_field = "track";
      file_.track_names.resize(++tracks_ + 1);
      for (const auto& [name, text] : mark_.elements) {
        file_.track_names.back() += name == "Name" ? trimmed(text) : "";
      }
    }
    const std::string& folder = folders()[folder_number].name;
    if (mark_.shapes.empty() && mark_.tracks.empty()) {
      ++other_shapes_;
      return;
    }
    if (!file_.request.layer.empty() && !equal_ignoring_case(folder, file_.request.layer)) {
      folders_with_points_.insert(excerpt(folder));
      return;
    }
    for (const KmlShape& point : mark_.shapes) {
      start_row(folder, kml_position(point.coordinates.front()));
      file_.end_row(table_, rows_);
    }
    for (const KmlTrack& track : mark_.tracks) {
      add_fixes(folder, track);
    }
  }

  void add_fixes(const std::string& folder, const KmlTrack& track) {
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
    for (const auto& [name, text] : mark_.elements) {
      if (name == "timestamp" || name == "begin" || name == "end") {
        rows_.add_as(rows_.key(name), text, FieldType::date_time);
      } else if (name == "Name" || name == "description" || name == "address") {
        rows_.add_as(rows_.key(name), trimmed(text), FieldType::text);
      }
    }
    for (const KmlDatum& datum : mark_.data) {
      add_datum(datum.name, datum.text);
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
  std::set<std::string> folders_with_points_;
  Placemark mark_;
  std::int64_t tracks_ = 0;
  std::uint64_t other_shapes_ = 0;
};

}  // namespace

bool starts_like_kml(std::string_view start) { return root_element(start) == "kml"; }

void read_kml_tracks(std::unique_ptr<PeekStream> bytes, RecordFile& file) {
  KmlTracks walker(file);
  walker.walk(std::move(bytes), file);
  walker.finish();
  file.describe_as_gps("point");
}

}  // namespace vorojoin
