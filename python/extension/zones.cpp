#include "zones.hpp"

#include <numeric>

#include "adapters/geos/prepared_zones.hpp"
#include "core/arrow/arrow_builder.hpp"
#include "core/arrow/arrow_zones.hpp"
#include "core/columns/zone_fields.hpp"
#include "engine/match/scene.hpp"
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

}  // namespace

ReadZones read_zones(const std::shared_ptr<ArrowSource>& source, nb::handle options,
                     Notices& notices) {
  using Fids = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig>;
  const auto fids = attribute<std::optional<Fids>>(options, "fids");
  const auto stated = attribute<std::optional<std::string>>(options, "crs");
  const ZoneRules rules{attribute<InvalidZones>(options, "invalid"),
                        attribute<bool>(options, "wrap_antimeridian")};
  const bool loose_rings = attribute<bool>(options, "loose_rings");
  const bool swap_xy = attribute<bool>(options, "swap_xy");
  const auto one_job = attribute<std::optional<std::uint64_t>>(options, "points_of_sjoin");
  const nb::gil_scoped_release released;

  const ArrowZones zones(source);
  const std::string& name = source->name();
  const std::optional<Crs> crs =
      stated || one_job ? crs_from(stated, "--zones-crs")
                        : declared_crs(python_geodesy(), zones.crs(), name, "--zones-crs");
  ZoneLayer layer{.ring_grouping = loose_rings ? RingGrouping::by_zone : RingGrouping::by_polygon};
  const std::unique_ptr<ArrowTable> geometry = zones.read_geometry();
  zones.read_ids(*geometry, layer, notices);
  if (fids) {
    layer.fids.assign(fids->data(), fids->data() + std::min(fids->size(), layer.fids.size()));
    layer.fids.resize(geometry->rows());
  }
  layer.shapes = shapes_from_wkb(*geometry, layer.fids);
  if (swap_xy) {
    layer.shapes = with_axes_swapped(layer.shapes);
    layer.generators.reset();
  }
  if (!one_job) {
    tell_of_empty_zones(layer, name, false, notices);
  }
  PreparedZones prepared =
      prepare_zones(layer, name, rules, crs ? crs->in_degrees() : rules.wrap_antimeridian, notices);
  const Resolution resolution = Resolution::suited_to(prepared.shapes, one_job);
  std::vector<int> fields(zones.fields().size());
  std::iota(fields.begin(), fields.end(), 0);
  return {std::make_shared<PortableIndex>(
              Locator(std::move(prepared.shapes), resolution, prepared.generators.get())),
          std::move(layer.fids), zones.read_fields(fields)->batches(),
          crs ? std::optional(crs->wkt) : std::nullopt};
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
