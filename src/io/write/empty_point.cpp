#include "io/write/empty_point.hpp"

#include <cmath>

namespace vorojoin {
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

}  // namespace vorojoin
