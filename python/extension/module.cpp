// The module vorojoin._core. It is private to the package; _core.pyi describes it.

#include <numeric>
#include <stdexcept>

#include "adapters/geos/prepared_zones.hpp"
#include "borrowed.hpp"
#include "core/base/crs_text.hpp"
#include "core/base/error.hpp"
#include "engine/join/join.hpp"
#include "file_points.hpp"
#include "io/records/record_file.hpp"
#include "io/shapefile/dbf_encoding.hpp"
#include "job.hpp"
#include "lookup.hpp"
#include "zones.hpp"

namespace vorojoin {
namespace {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Doubles = nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>;
using ZoneNumbers = nb::ndarray<std::int32_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

Lookup lookup_of(const Doubles& x, const Doubles& y, Predicate predicate, int threads) {
  if (x.size() != y.size() || threads < 1) {
    throw std::invalid_argument("x and y must have one length, and threads must be positive");
  }
  return {{x.data(), x.stride(0)}, {y.data(), y.stride(0)}, x.size(), predicate, threads};
}

void locate_into(const Finder& finder, const Doubles& x, const Doubles& y, Predicate predicate,
                 int threads, const ZoneNumbers& zones) {
  if (zones.size() != x.size()) {
    throw std::invalid_argument("there must be room for one zone for each point");
  }
  finder.find_first_zones(lookup_of(x, y, predicate, threads), {zones.data(), zones.size()});
}

auto locate_all(const Finder& finder, const Doubles& x, const Doubles& y, Predicate predicate,
                int threads) {
  Pairs pairs =
      without_gil([&] { return finder.find_all_pairs(lookup_of(x, y, predicate, threads)); });
  return std::pair(as_numpy(std::move(pairs.points)), as_numpy(std::move(pairs.zones)));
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

nb::object as_tuple(ReadZones zones) {
  return nb::make_tuple(zones.index, as_numpy(std::move(zones.fids)), zones.attributes, zones.crs);
}

void bind_zones(nb::module_& module) {
  nb::class_<PortableIndex>(module, "Index")
      .def("__getstate__", pickled_state)
      .def("__setstate__", unpickle)
      .def("wkb", shapes_as_wkb, WithoutGil());
  module.def("read_zones",
             [](const std::shared_ptr<ArrowSource>& source, nb::handle options, Notices& notices) {
               return as_tuple(read_zones(source, options, notices));
             });
  module.def("read_shapefile_zones",
             [](const std::string& path, nb::handle options, Notices& notices) {
               std::optional<ReadZones> zones = read_shapefile_zones(path, options, notices);
               return zones ? as_tuple(std::move(*zones)) : nb::none();
             });
  module.def("guess_shapefile_encoding",
             [](const std::string& path, const std::string& role, Notices& notices) {
               return guess_shapefile_encoding(path, role, notices);
             });
  using Text = const std::optional<std::string>&;
  nb::class_<Finder>(module, "Finder")
      .def(
          "__init__",
          [](Finder* place, const PortableIndex& index, Text points, Text zones, Notices& notices) {
            const nb::gil_scoped_release released;
            new (place) Finder(index.locator(), crs_from(points, "--points-crs"),
                               crs_from(zones, "--zones-crs"), notices);
          },
          nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::keep_alive<1, 2>(),
          nb::keep_alive<1, 5>())
      .def("locate_into", locate_into, WithoutGil())
      .def("locate_all", locate_all)
      .def("tell_operations", &Finder::tell_operations, WithoutGil());
}

std::vector<ArrowVector> every_batch(const ArrowSource& source) {
  std::vector<std::size_t> columns(source.columns().children.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<ArrowVector> batches{source.columns()};
  const BatchReader next = source.read(columns);
  while (std::optional<ArrowVector> batch = without_gil(next)) {
    batches.push_back(std::move(*batch));
  }
  return batches;
}

void bind_sources(nb::module_& module) {
  nb::class_<ArrowVector>(module, "Batch")
      .def(
          "__arrow_c_array__",
          [](const ArrowVector& batch, nb::handle /*requested*/) { return capsules_of(batch); },
          nb::arg("requested_schema").none() = nb::none());
  nb::class_<ArrowSource>(module, "Source")
      .def_static("of_frame", frame_source)
      .def_static(
          "of_parquet",
          [](const std::string& path, bool crs_is_stated, Notices& notices) {
            return std::shared_ptr<ArrowSource>(std::make_shared<ParquetTable>(
                std::span(&path, 1), python_parquet_tools(), crs_is_stated, notices));
          },
          WithoutGil())
      .def("batches", every_batch);
  module.def("is_parquet", is_local_parquet);
  module.def("is_own_format", is_own_format);
  module.def("parquet_files", [](const std::string& path, Notices& notices) {
    std::vector<std::string> files;
    for (const ParquetPath& part : parquet_paths({&path, 1}, notices)) {
      files.push_back(part.path);
    }
    return files;
  });
  module.def("visible_files", visible_files);
}

void bind_choices(nb::module_& module) {
  nb::enum_<Predicate>(module, "Predicate")
      .value("intersects", Predicate::intersects)
      .value("contains", Predicate::contains)
      .value("touches", Predicate::touches);
  nb::enum_<MatchRule>(module, "Match")
      .value("first", MatchRule::first)
      .value("all", MatchRule::all);
  nb::enum_<JoinKind>(module, "How")
      .value("left", JoinKind::left)
      .value("inner", JoinKind::inner)
      .value("anti", JoinKind::anti);
  nb::enum_<InvalidZones>(module, "Invalid")
      .value("repair", InvalidZones::repair)
      .value("skip", InvalidZones::skip)
      .value("fail", InvalidZones::fail);
}

void bind_module(nb::module_& module) {
  // Workers end with zones still in use, which is no leak worth a message.
  nb::set_leak_warnings(false);
  module.attr("version") = VOROJOIN_VERSION;
  module.def("borrow_proj", borrow_proj);
  module.def("borrow_geos", borrow_geos);
  module.def("without_epoch", [](const std::string& crs) { return CrsText::split(crs).system; });
  const nb::exception<Error> error(module, "Error", PyExc_ValueError);
  const nb::exception<UsageError> usage_error(module, "UsageError", error);
  const nb::exception<LeftToGdal> left_to_gdal(module, "LeftToGdal");
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (Interrupted& interrupted) {
      interrupted.signal.restore();
    }
  });
  nb::class_<Notices>(module, "Notices")
      .def(nb::init())
      .def("notes", &Notices::notes)
      .def("warnings", &Notices::warnings);
  bind_choices(module);
  bind_sources(module);
  bind_zones(module);
  module.def("run", run_job, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace
}  // namespace vorojoin

NB_MODULE(_core, module) { vorojoin::bind_module(module); }
