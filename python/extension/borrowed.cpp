#include "borrowed.hpp"

#include <dlfcn.h>
#include <geodesic.h>
#include <proj.h>
#include <proj_experimental.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "adapters/geos/geos.hpp"

namespace vorojoin {
namespace {

struct Lender {
  void* module = nullptr;

  void open(const std::string& file) { module = dlopen(file.c_str(), RTLD_LAZY | RTLD_NOLOAD); }

  /// dlsym also searches the libraries that the module links.
  void* function(const char* name) const {
    void* const found = module ? dlsym(module, name) : nullptr;
    if (!found) {
      throw std::runtime_error(std::string("neither pyproj nor shapely has ") + name +
                               "; install their latest wheels");
    }
    return found;
  }
};

Lender pyproj;
Lender shapely;
std::vector<std::string> proj_folders;

template <std::size_t Size>
struct FunctionName {
  constexpr FunctionName(const char (&name)[Size]) { std::copy_n(name, Size, text); }
  char text[Size]{};
};

template <Lender& From, FunctionName Name, class Function>
struct Borrowed;

template <Lender& From, FunctionName Name, class Result, class... Arguments>
struct Borrowed<From, Name, Result(Arguments...)> {
  static Result call(Arguments... arguments) {
    static const auto function =
        reinterpret_cast<Result (*)(Arguments...)>(From.function(Name.text));
    return function(arguments...);
  }
};

}  // namespace

void borrow_proj(const std::string& module, const std::string& data_folders) {
  pyproj.open(module);
  std::istringstream list(data_folders);
  for (std::string folder; std::getline(list, folder, ':');) {
    proj_folders.push_back(folder);
  }
}

void borrow_geos(const std::string& module) { shapely.open(module); }

// Defines a function of the library's header, whatever its parameters, as the borrowed one.
// NOLINTBEGIN(bugprone-macro-parentheses): a name that is declared cannot be in them.
#define BORROW(lender, name)                                \
  extern "C" decltype(&::name) find_##name() {              \
    return Borrowed<lender, #name, decltype(::name)>::call; \
  }                                                         \
  extern "C" decltype(::name) name __attribute__((ifunc("find_" #name)))
// NOLINTEND(bugprone-macro-parentheses)

BORROW(shapely, GEOSContext_setErrorMessageHandler_r);
BORROW(shapely, GEOSCoordSeq_copyFromBuffer_r);
BORROW(shapely, GEOSCoordSeq_copyToBuffer_r);
BORROW(shapely, GEOSCoordSeq_getSize_r);
BORROW(shapely, GEOSFree_r);
BORROW(shapely, GEOSGeomTypeId_r);
BORROW(shapely, GEOSGeom_createCollection_r);
BORROW(shapely, GEOSGeom_createLinearRing_r);
BORROW(shapely, GEOSGeom_createPointFromXY_r);
BORROW(shapely, GEOSGeom_createPolygon_r);
BORROW(shapely, GEOSGeom_destroy_r);
BORROW(shapely, GEOSGeom_getCoordSeq_r);
BORROW(shapely, GEOSGetExteriorRing_r);
BORROW(shapely, GEOSGetGeometryN_r);
BORROW(shapely, GEOSGetInteriorRingN_r);
BORROW(shapely, GEOSGetNumGeometries_r);
BORROW(shapely, GEOSGetNumInteriorRings_r);
BORROW(shapely, GEOSMakeValidParams_create_r);
BORROW(shapely, GEOSMakeValidParams_destroy_r);
BORROW(shapely, GEOSMakeValidParams_setKeepCollapsed_r);
BORROW(shapely, GEOSMakeValidParams_setMethod_r);
BORROW(shapely, GEOSMakeValidWithParams_r);
BORROW(shapely, GEOSPrepare_r);
BORROW(shapely, GEOSPreparedContainsProperly_r);
BORROW(shapely, GEOSPreparedGeom_destroy_r);
BORROW(shapely, GEOSPreparedIntersects_r);
BORROW(shapely, GEOS_finish_r);
BORROW(shapely, GEOS_init_r);
BORROW(shapely, GEOSisValidReason_r);
BORROW(shapely, GEOSisValid_r);

BORROW(pyproj, geod_init);
BORROW(pyproj, geod_inverse);
BORROW(pyproj, proj_as_projjson);
BORROW(pyproj, proj_as_wkt);
BORROW(pyproj, proj_clone);
BORROW(pyproj, proj_context_destroy);
BORROW(pyproj, proj_context_set_enable_network);
BORROW(pyproj, proj_coord);
BORROW(pyproj, proj_coordoperation_get_accuracy);
BORROW(pyproj, proj_coordoperation_get_grid_used);
BORROW(pyproj, proj_coordoperation_get_grid_used_count);
BORROW(pyproj, proj_create);
BORROW(pyproj, proj_create_crs_to_crs_from_pj);
BORROW(pyproj, proj_create_ellipsoidal_2D_cs);
BORROW(pyproj, proj_create_from_name);
BORROW(pyproj, proj_create_geographic_crs_from_datum);
BORROW(pyproj, proj_create_operation_factory_context);
BORROW(pyproj, proj_create_operations);
BORROW(pyproj, proj_crs_get_coordinate_system);
BORROW(pyproj, proj_crs_get_datum_forced);
BORROW(pyproj, proj_crs_get_geodetic_crs);
BORROW(pyproj, proj_crs_get_sub_crs);
BORROW(pyproj, proj_cs_get_axis_info);
BORROW(pyproj, proj_cs_get_type);
BORROW(pyproj, proj_destroy);
BORROW(pyproj, proj_ellipsoid_get_parameters);
BORROW(pyproj, proj_errno_reset);
BORROW(pyproj, proj_get_area_of_use);
BORROW(pyproj, proj_get_ellipsoid);
BORROW(pyproj, proj_get_id_auth_name);
BORROW(pyproj, proj_get_id_code);
BORROW(pyproj, proj_get_name);
BORROW(pyproj, proj_get_source_crs);
BORROW(pyproj, proj_get_type);
BORROW(pyproj, proj_identify);
BORROW(pyproj, proj_int_list_destroy);
BORROW(pyproj, proj_is_crs);
BORROW(pyproj, proj_is_deprecated);
BORROW(pyproj, proj_is_equivalent_to_with_ctx);
BORROW(pyproj, proj_list_destroy);
BORROW(pyproj, proj_list_get);
BORROW(pyproj, proj_list_get_count);
BORROW(pyproj, proj_log_func);
BORROW(pyproj, proj_normalize_for_visualization);
BORROW(pyproj, proj_operation_factory_context_destroy);
BORROW(pyproj, proj_operation_factory_context_set_grid_availability_use);
BORROW(pyproj, proj_operation_factory_context_set_spatial_criterion);
BORROW(pyproj, proj_pj_info);
BORROW(pyproj, proj_trans);
BORROW(pyproj, proj_context_set_search_paths);

extern "C" PJ_CONTEXT* proj_context_create() {
  PJ_CONTEXT* const context = Borrowed<pyproj, "proj_context_create", PJ_CONTEXT*()>::call();
  std::vector<const char*> folders(proj_folders.size());
  std::transform(proj_folders.begin(), proj_folders.end(), folders.begin(),
                 [](const std::string& folder) { return folder.c_str(); });
  ::proj_context_set_search_paths(context, folders.size(), folders.data());
  return context;
}

}  // namespace vorojoin
