#include "zones.hpp"

#include <numeric>

#include "adapters/geos/prepared_zones.hpp"
#include "core/arrow/arrow_builder.hpp"
#include "core/arrow/arrow_zones.hpp"
#include "core/columns/zone_fields.hpp"
#include "engine/match/scene.hpp"
#include "io/shapefile/shapefile_zones.hpp"
#include "python_geodesy.hpp"

namespace vorojoin {
namespace {

ZoneSet with_axes_swapped(const ZoneSet& zones) {
  ZoneSet swapped;
  for (const std::uint32_t zone : IndexRange{0, zones.zone_count()}) {
    for (const std::uint32_t polygon : zones.polygons_of(zone)) {
      for (const std::uint32_t number : zones.rings_of(polygon)) {
        Ring ring;
        for (const Point vertex : zones.ring(number)) {
          ring.push_back({vertex.y, vertex.x});
        }
        swapped.add_ring(ring);
      }
      swapped.end_polygon();
    }
    swapped.end_zone();
  }
  return swapped;
}

/// A ZoneOptions of _layers.py, to be used without the GIL.
struct ZoneSettings {
  explicit ZoneSettings(nb::handle options)
      : stated_crs(attribute<std::optional<std::string>>(options, "crs")),
        rules{attribute<InvalidZones>(options, "invalid"),
              attribute<bool>(options, "wrap_antimeridian")},
        swap_xy(attribute<bool>(options, "swap_xy")),
        one_job(attribute<std::optional<std::uint64_t>>(options, "points_of_sjoin")) {}

  std::optional<std::string> stated_crs;
  ZoneRules rules;
  bool swap_xy;
  std::optional<std::uint64_t> one_job;
};

/// Without their attributes.
ReadZones indexed_zones(ZoneLayer& layer, const std::string& name, const ZoneSettings& settings,
                        Notices& notices) {
  const std::optional<Crs> crs =
      settings.stated_crs || settings.one_job
          ? crs_from(settings.stated_crs, "--zones-crs")
          : declared_crs(python_geodesy(), layer.crs_wkt, name, "--zones-crs");
  if (settings.swap_xy) {
    layer.shapes = with_axes_swapped(layer.shapes);
    layer.generators.reset();
  }
  const bool in_degrees = crs ? crs->in_degrees() : settings.rules.wrap_antimeridian;
  PreparedZones prepared = prepare_zones(layer, name, settings.rules, in_degrees, notices);
  const Resolution resolution = Resolution::suited_to(prepared.shapes, settings.one_job);
  return {.index = std::make_shared<PortableIndex>(
              Locator(std::move(prepared.shapes), resolution, prepared.generators.get())),
          .fids = std::move(layer.fids),
          .crs = crs ? std::optional(crs->wkt) : std::nullopt};
}

}  // namespace

ReadZones read_zones(const std::shared_ptr<ArrowSource>& source, nb::handle options,
                     Notices& notices) {
  using Fids = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig>;
  const auto fids = attribute<std::optional<Fids>>(options, "fids");
  const bool loose_rings = attribute<bool>(options, "loose_rings");
  const ZoneSettings settings(options);
  const nb::gil_scoped_release released;

  const ArrowZones zones(source);
  ZoneLayer layer{.crs_wkt = zones.crs(),
                  .ring_grouping = loose_rings ? RingGrouping::by_zone : RingGrouping::by_polygon};
  const std::unique_ptr<ArrowTable> geometry = zones.read_geometry();
  zones.read_ids(*geometry, layer, notices);
  if (fids) {
    layer.fids.assign(fids->data(), fids->data() + std::min(fids->size(), layer.fids.size()));
    layer.fids.resize(geometry->rows());
  }
  layer.shapes = shapes_from_wkb(*geometry, layer.fids);
  if (!settings.one_job) {
    tell_of_empty_zones(layer, source->name(), false, notices);
  }
  ReadZones read = indexed_zones(layer, source->name(), settings, notices);
  std::vector<int> fields(zones.fields().size());
  std::iota(fields.begin(), fields.end(), 0);
  read.attributes = zones.read_fields(fields)->batches();
  return read;
}

std::optional<ReadZones> read_shapefile_zones(const std::string& path, nb::handle options,
                                              Notices& notices) {
  const ZoneSettings settings(options);
  const nb::gil_scoped_release released;
  std::optional<ZoneLayer> layer = read_plain_shapefile_zones({path}, notices);
  if (!layer) {
    return std::nullopt;
  }
  ReadZones read = indexed_zones(*layer, path, settings, notices);
  const Cells& cells = *layer->attributes;
  ArrowBuilder builder(layer->fields);
  read.attributes = {builder.batch(read.fids.size(), [&](std::size_t row, std::size_t column) {
    return cells.at(row, column);
  })};
  builder.tell(path, notices);
  return read;
}

ArrowVector shapes_as_wkb(const PortableIndex& index) {
  const ZoneSet& zones = index.locator().zones();
  std::string wkb;
  return ArrowBuilder({{"wkb", FieldType::binary}})
      .batch(zones.zone_count(), [&](std::size_t zone, std::size_t /*column*/) {
        wkb = zone_as_wkb(zones, zone);
        return zones.polygons_of(zone).size() > 0 ? Value(Blob{wkb}) : Value();
      });
}

}  // namespace vorojoin
