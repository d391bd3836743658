#include "io/write/empty_point.hpp"

#include <gdal_version.h>

#include <cmath>

namespace vorojoin {

#if GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 6, 4)
namespace {

class StoredEmptyPoint final : public OGRPoint {
 public:
  explicit StoredEmptyPoint(OGRwkbGeometryType type) : OGRPoint(NAN, NAN, NAN, NAN) {
    set3D(OGR_GT_HasZ(type));
    setMeasured(OGR_GT_HasM(type));
  }
  OGRBoolean IsEmpty() const override { return FALSE; }
  void getEnvelope(OGREnvelope* envelope) const override { *envelope = {}; }
  using OGRPoint::getEnvelope;
};

}  // namespace

OGRGeometry* new_stored_empty_point(OGRwkbGeometryType type) { return new StoredEmptyPoint(type); }
#else
OGRGeometry* new_stored_empty_point(OGRwkbGeometryType /*type*/) { return nullptr; }
#endif

}  // namespace vorojoin
