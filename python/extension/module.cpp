// The module vorojoin._core. It is private to the package; _core.pyi describes it.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <stdexcept>

#include "core/geometry/antimeridian.hpp"
#include "core/geometry/wkb.hpp"
#include "core/index/ring_nesting.hpp"
#include "core/stored/generator_blob.hpp"
#include "lookup.hpp"
#include "portable_index.hpp"
#include "shapes.hpp"

namespace vorojoin {
namespace {

namespace nb = nanobind;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Doubles = nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>;
template <class T>
using Packed = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
/// Offsets, and the bytes that they point into.
using Binaries = std::pair<Packed<const std::int64_t>, Packed<const std::uint8_t>>;

BinaryColumn column_of(const Binaries& values) {
  const auto& [offsets, bytes] = values;
  return {{offsets.data(), offsets.size()},
          {reinterpret_cast<const char*>(bytes.data()), bytes.size()}};
}

template <class T>
nb::ndarray<nb::numpy, T, nb::ndim<1>> as_numpy(std::vector<T> values) {
  values.reserve(1);  // Even an empty array needs an address.
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(
      owned.get(), [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  std::vector<T>& kept = *owned.release();
  return {kept.data(), {kept.size()}, owner};
}

template <class Work>
auto without_gil(Work work) {
  const nb::gil_scoped_release released;
  return work();
}

Lookup lookup_of(const Doubles& x, const Doubles& y, Predicate predicate, bool wraps, int threads) {
  if (x.size() != y.size() || threads < 1) {
    throw std::invalid_argument("x and y must have one length, and threads must be positive");
  }
  return {{x.data(), x.stride(0)}, {y.data(), y.stride(0)}, x.size(), predicate, wraps, threads};
}

auto points_from_wkb(const Binaries& wkb, std::size_t first_row) {
  std::vector<double> x;
  std::vector<double> y;
  without_gil([&] { read_wkb_points(column_of(wkb), first_row, x, y); });
  return std::pair(as_numpy(std::move(x)), as_numpy(std::move(y)));
}

nb::bytes wkb_of(const ZoneSet& zones, std::uint32_t zone) {
  if (zone >= zones.zone_count()) {
    throw std::out_of_range("there is no such zone");
  }
  const std::string bytes = zone_as_wkb(zones, zone);
  return nb::bytes(bytes.data(), bytes.size());
}

DecodedGenerators decoded(const ZoneSet& zones, const Binaries& generators) {
  const BinaryColumn values = column_of(generators);
  if (values.size() != zones.zone_count()) {
    throw std::invalid_argument("there must be one value of generators for each zone");
  }
  return decode_generators(zones, [&](std::uint32_t zone) { return values[zone]; });
}

std::vector<std::uint32_t> not_proved_valid(const ZoneSet& zones,
                                            const std::optional<Binaries>& generators) {
  return zones_not_proved_valid(
      zones, generators ? decoded(zones, *generators).known_valid : std::vector<std::uint8_t>());
}

void bind_shapes(nb::module_& module) {
  nb::class_<ZoneSet>(module, "Shapes")
      .def_static(
          "from_wkb", [](const Binaries& wkb) { return read_wkb_zones(column_of(wkb)); },
          WithoutGil())
      .def("wkb", wkb_of)
      .def("x_range",
           [](const ZoneSet& zones) {
             const Box box = Box::around(zones.vertices());
             return std::pair(box.min_x, box.max_x);
           })
      .def("without_polygon", zones_without_polygon, WithoutGil())
      .def("jumping", zones_that_jump, WithoutGil())
      .def("with_jumps_shortened", with_jumps_shortened, WithoutGil())
      .def(
          "with_rings_nested",
          [](const ZoneSet& zones, std::uint32_t zone, bool loose) {
            return with_rings_nested(zones, zone,
                                     loose ? RingGrouping::by_zone : RingGrouping::by_polygon);
          },
          WithoutGil())
      .def("repair_lost_most", repair_lost_most)
      .def("not_proved_valid", not_proved_valid, nb::arg().none(), WithoutGil())
      .def(
          "with_replaced",
          [](const ZoneSet& zones, const std::vector<std::uint32_t>& places,
             const ZoneSet& replacements) {
            return with_zones_replaced(zones, places, replacements);
          },
          WithoutGil());
}

/// One that is built for an expected number of points is for that one job, and may not be pickled.
PortableIndex build_index(const ZoneSet& zones, const std::optional<Binaries>& generators,
                          std::optional<std::uint64_t> expected_points) {
  const Resolution resolution = Resolution::suited_to(zones, expected_points);
  if (!generators) {
    return PortableIndex(Locator(zones, resolution));
  }
  const LayerGenerators stored = decoded(zones, *generators).generators;
  return PortableIndex(Locator(zones, resolution, &stored));
}

nb::list pickled_state(const PortableIndex& index) {
  const auto pieces = without_gil([&] { return index.save(); });
  nb::list state;
  for (const std::string& piece : *pieces) {
    state.append(nb::bytes(piece.data(), piece.size()));
  }
  return state;
}

void unpickle(PortableIndex& uninitialized, const std::vector<nb::bytes>& state) {
  PortableIndex::Pieces pieces;
  for (const nb::bytes& piece : state) {
    pieces.emplace_back(piece.c_str(), piece.size());
  }
  new (&uninitialized)
      PortableIndex(without_gil([&] { return PortableIndex::restore(std::move(pieces)); }));
}

void locate_into(const PortableIndex& index, const Doubles& x, const Doubles& y,
                 Predicate predicate, bool wraps, int threads, const Packed<std::int32_t>& zones) {
  if (zones.size() != x.size()) {
    throw std::invalid_argument("there must be room for one zone for each point");
  }
  find_first_zones(index.locator(), lookup_of(x, y, predicate, wraps, threads),
                   {zones.data(), zones.size()});
}

auto locate_all(const PortableIndex& index, const Doubles& x, const Doubles& y, Predicate predicate,
                bool wraps, int threads) {
  Pairs pairs = without_gil(
      [&] { return find_all_pairs(index.locator(), lookup_of(x, y, predicate, wraps, threads)); });
  return std::pair(as_numpy(std::move(pairs.points)), as_numpy(std::move(pairs.zones)));
}

void bind_index(nb::module_& module) {
  nb::class_<PortableIndex>(module, "Index")
      .def_static("build", build_index, nb::arg(), nb::arg().none(), nb::arg().none(), WithoutGil())
      .def("__getstate__", pickled_state)
      .def("__setstate__", unpickle)
      .def("locate_into", locate_into, WithoutGil())
      .def("locate_all", locate_all);
}

void bind_module(nb::module_& module) {
  // Workers end with zones still in use, which is no leak worth a message.
  nb::set_leak_warnings(false);
  module.attr("version") = VOROJOIN_VERSION;
  nb::enum_<Predicate>(module, "Predicate")
      .value("intersects", Predicate::intersects)
      .value("contains", Predicate::contains)
      .value("touches", Predicate::touches);
  module.def("points_from_wkb", points_from_wkb);
  bind_shapes(module);
  bind_index(module);
}

}  // namespace
}  // namespace vorojoin

NB_MODULE(_core, module) { vorojoin::bind_module(module); }
