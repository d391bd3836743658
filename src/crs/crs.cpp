#include "crs/crs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "crs/proj.hpp"

namespace vorojoin {
namespace {

/// Takes the two shorthands that people type: a bare EPSG number, and a PROJ string.
std::string spelled_out(const std::string& definition) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (std::all_of(definition.begin(), definition.end(), is_digit)) {
    return "EPSG:" + definition;
  }
  const bool lacks_type =
      definition.starts_with('+') && definition.find("type=crs") == std::string::npos;
  return lacks_type ? definition + " +type=crs" : definition;
}

std::string label_of(const PJ* crs) {
  const char* const name = proj_get_name(crs);
  const char* const authority = proj_get_id_auth_name(crs, 0);
  const std::string label = name ? name : "unknown";
  return authority ? fmt::format("{} ({}:{})", label, authority, proj_get_id_code(crs, 0)) : label;
}

}  // namespace

std::optional<Crs> Crs::parse(const std::string& definition) {
  const Proj& proj = Proj::of_this_thread();
  const ProjObject whole(proj_create(proj.context(), spelled_out(definition).c_str()));
  const char* const wkt =
      whole ? proj_as_wkt(proj.context(), whole.get(), PJ_WKT2_2019, nullptr) : nullptr;
  ProjObject flat = wkt ? proj.horizontal_crs(wkt) : nullptr;
  if (!flat) {
    return std::nullopt;
  }
  if (proj_get_type(flat.get()) == PJ_TYPE_BOUND_CRS) {
    flat.reset(proj_get_source_crs(proj.context(), flat.get()));
  }
  Crs crs{.wkt = wkt, .label = label_of(flat.get())};
  const ProjObject axes(proj_crs_get_coordinate_system(proj.context(), flat.get()));
  if (axes) {
    crs.geographic = proj_cs_get_type(proj.context(), axes.get()) == PJ_CS_TYPE_ELLIPSOIDAL;
    proj_cs_get_axis_info(proj.context(), axes.get(), 0, nullptr, nullptr, nullptr, &crs.unit,
                          nullptr, nullptr, nullptr);
  }
  return crs;
}

const Crs& Crs::wgs84() {
  static const std::optional<Crs> crs = parse("EPSG:4326");
  if (!crs) {
    throw std::runtime_error("PROJ cannot find proj.db; set PROJ_DATA to the folder that holds it");
  }
  return *crs;
}

bool Crs::in_degrees() const {
  return geographic && std::round(2 * std::numbers::pi / unit) == 360;
}

bool same_system(const Crs& a, const Crs& b) {
  if (a.wkt == b.wkt) {
    return true;
  }
  const Proj& proj = Proj::of_this_thread();
  return proj_is_equivalent_to_with_ctx(proj.context(), proj.horizontal_crs(a.wkt).get(),
                                        proj.horizontal_crs(b.wkt).get(),
                                        PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS) != 0;
}

}  // namespace vorojoin
