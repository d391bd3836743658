#pragma once

#include <map>
#include <set>
#include <utility>

#include "io/records/xml_walker.hpp"

namespace vorojoin {

/// A name and its text.
using KmlText = std::pair<std::string, std::string>;

/// Its times, its positions and each of its arrays come as lists of their own.
struct KmlTrack {
  std::vector<std::string> times;
  std::vector<CellPosition> positions;
  std::vector<std::string> angles;
  std::vector<std::pair<std::string, std::vector<std::string>>> arrays;
};

struct KmlShape {
  enum class Kind : std::uint8_t { point, line, polygon };

  Kind kind;
  /// For kml_positions. A polygon has one for each ring, the outer one first.
  std::vector<std::string> coordinates;
};

struct KmlDatum {
  std::string name;
  /// The id that its SchemaData names. Absent for plain Data.
  std::optional<std::string> schema;
  std::string text;
};

/// Or a GroundOverlay, whose shape is its outline.
struct Placemark {
  /// KML's own elements, under the names of their columns.
  std::vector<KmlText> elements;
  std::vector<KmlDatum> data;
  std::vector<KmlShape> shapes;
  std::vector<KmlTrack> tracks;
  bool is_multi = false;
};

/// Finds the placemarks of a KML document.
class KmlWalker : public XmlWalker {
 public:
  /// A Folder or a Document.
  struct Folder {
    std::string name;
    /// Among what the folder around it holds, from 0.
    std::size_t place = 0;
    std::size_t members = 0;
  };

  KmlWalker() : XmlWalker("description") {}

  /// In the order in which they start. The first is the document.
  const std::vector<Folder>& folders() const { return folders_; }
  /// The names and types of the fields of each, by its id.
  const std::map<std::string, std::vector<KmlText>>& schemas() const { return schemas_; }
  /// The address in each NetworkLink.
  const std::vector<std::string>& links() const { return links_; }

 protected:
  virtual void add(Placemark mark, std::size_t folder) = 0;

 private:
  void start(const XmlTag& tag) final;
  void end(std::string_view name, std::optional<std::string_view> text) final;
  bool is_placemark(std::string_view name) const;
  std::string_view column_of_element(std::string_view name) const;
  void start_data(const XmlTag& tag);
  void start_shape(std::string_view name);
  void add_to_track(std::string_view name, std::string_view text);
  void add_to_placemark(std::string_view name, std::string_view text);
  void add_outline_of_overlay();

  std::vector<Folder> folders_{1};
  std::vector<std::size_t> open_folders_;
  std::map<std::string, std::vector<KmlText>> schemas_;
  std::vector<std::string> links_;
  std::string schema_;
  Placemark mark_;
  std::map<std::string, std::string, std::less<>> sides_of_overlay_;
  /// Schemas of KML 2.1, each of which makes its name a kind of placemark.
  std::set<std::string, std::less<>> own_kinds_;
  /// That of the open element whose content is passed over; else 0.
  std::size_t skipped_depth_ = 0;
  /// Of the last Polygon. Another makes a polygon of its own.
  bool has_outer_ring_ = false;
};

inline constexpr std::string_view kml_links_not_followed =
    "its links to other documents were not followed";

/// "x,y,z" or "x y z".
CellPosition kml_position(std::string_view text);
/// "x,y,z x,y,z", with or without z, and with any spaces beside the commas.
std::vector<CellPosition> kml_positions(std::string_view text);

}  // namespace vorojoin
