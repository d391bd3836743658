#include "file_points.hpp"

#include <filesystem>

#include "io/formats/record_reading.hpp"
#include "io/records/record_points.hpp"
#include "io/sheet/sheet_records.hpp"
#include "io/text/compression.hpp"
#include "io/text/text_points.hpp"

namespace vorojoin {
namespace {

class ReportingStream final : public ByteStream {
 public:
  ReportingStream(const std::string& path, const Progress& progress)
      : source_(stream_of(InputFile::open(path, path))), report_(progress) {}

  std::size_t read(std::span<char> buffer) override {
    report_(0, progress());
    return source_->read(buffer);
  }
  std::optional<double> progress() const override { return source_->progress(); }
  bool can_defer() const override { return source_->can_defer(); }
  LaterRead defer(std::size_t size) override {
    report_(0, progress());
    return source_->defer(size);
  }

 private:
  std::unique_ptr<ByteStream> source_;
  const Progress& report_;
};

std::unique_ptr<PointSource> points_of_text(const std::string& path, const TextOptions& options,
                                            bool find_types, const Progress& progress,
                                            Notices& notices) {
  const auto open = [&](Notices& told) {
    return std::make_unique<TextPoints>(std::make_unique<ReportingStream>(path, progress), path,
                                        options, told);
  };
  std::unique_ptr<TextPoints> points = open(notices);
  if (find_types) {
    Notices told_already;
    const std::vector<TypeEvidence> evidence = std::move(*open(told_already)).tally();
    std::vector<Field> fields = points->layer().schema.fields;
    for (std::size_t column = 0; column < fields.size(); ++column) {
      fields[column].type = evidence[column].type(fields[column].name);
    }
    points->set_fields(std::move(fields));
  }
  return points;
}

}  // namespace

bool is_own_format(const std::string& path) {
  std::error_code ignored;
  const Format* const named = input_format_named_like(path);
  return (named != nullptr && (named->reader == Format::Reader::text || named->is_workbook())) ||
         (std::filesystem::is_regular_file(path, ignored) &&
          (local_workbook_format(path) != nullptr ||
           record_format_of(*decompressed(stream_of(InputFile::open(path, path)), path), path) !=
               nullptr));
}

std::unique_ptr<PointSource> points_of_file(const std::string& path, const FileOptions& options,
                                            bool find_types, const Progress& progress,
                                            Notices& notices) {
  const RecordRequest request{options.text.location, options.layer, options.text.encoding,
                              options.strict};
  std::unique_ptr<PeekStream> bytes =
      decompressed(std::make_unique<ReportingStream>(path, progress), path);
  std::shared_ptr<const RecordFile> file;
  if (const Format* const workbook = local_workbook_format(path)) {
    file = read_sheet_records(*workbook, path, request, options.text.no_header);
  } else if (const Format* const format = record_format_of(*bytes, path)) {
    file = read_record_file(*format, std::move(bytes), path, request);
  } else {
    return points_of_text(path, options.text, find_types, progress, notices);
  }
  if (!file) {
    throw LeftToGdal();
  }
  return open_record_points(
      file, [](const std::string& /*crs*/) { return true; }, notices);
}

}  // namespace vorojoin
