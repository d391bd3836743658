#include "io/records/kml_columns.hpp"
#include "records.hpp"

namespace vorojoin {
namespace {

class KmlFolder final : public KmlWalker {
 public:
  std::vector<Placemark> marks;

 private:
  void add(Placemark mark, std::size_t /*folder*/) override { marks.push_back(std::move(mark)); }
};

void fuzz_kml_folder(std::string_view bytes) {
  RecordFile file("fuzz", {});
  KmlFolder folder;
  try {
    folder.walk(std::make_unique<PeekStream>(std::make_unique<MemoryStream>(bytes)), file);
  } catch (const Error&) {
    return;
  }
  KmlColumns({&folder.marks, 1}, folder.schemas()).table_of(folder.marks);
  for (const Placemark& mark : folder.marks) {
    for (const KmlShape& shape : mark.shapes) {
      std::ranges::for_each(shape.coordinates, kml_positions);
    }
  }
}

}  // namespace

void fuzz(std::string_view bytes) {
  for (const char* format : {"GPX", "LIBKML", "TCX"}) {
    fuzz_records(format, bytes);
  }
  fuzz_kml_folder(bytes);
}

}  // namespace vorojoin
