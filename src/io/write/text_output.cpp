#include "io/write/text_output.hpp"

#include <zlib.h>

#include <utility>

#include "io/gdal/file_access.hpp"
#include "io/write/writers.hpp"

namespace vorojoin {
namespace {

/// Gzip members may follow one another, and unpack as one file.
std::string gzip_member(std::string_view text) {
  constexpr int level = 4;
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_streamp)> cleanup(&stream, deflateEnd);
  constexpr std::size_t step = 1U << 24U;  // zlib counts in 32 bits.
  std::string packed;
  do {
    const std::string_view part = text.substr(0, step);
    text.remove_prefix(part.size());
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(part.data()));
    stream.avail_in = part.size();
    stream.avail_out = deflateBound(&stream, part.size());
    packed.resize(stream.total_out + stream.avail_out);
    stream.next_out = reinterpret_cast<Bytef*>(packed.data() + stream.total_out);
    deflate(&stream, text.empty() ? Z_FINISH : Z_FULL_FLUSH);
  } while (!text.empty());
  packed.resize(stream.total_out);
  return packed;
}

}  // namespace

class TextOutput::Piece final : public EncodedRows {
 public:
  Piece(TextOutput& output, std::string bytes, std::uint64_t rows, std::string_view separator)
      : output_(output), bytes_(std::move(bytes)), rows_(rows), separator_(separator) {}

  void write() override {
    if (rows_ > 0) {
      output_.write_between_pieces(output_.rows_written_ > 0 ? separator_ : "");
      output_.file_->write(bytes_);
      output_.rows_written_ += rows_;
    }
    output_.spares_.leave(std::move(bytes_));
  }

 private:
  TextOutput& output_;
  std::string bytes_;
  std::uint64_t rows_;
  std::string_view separator_;
};

TextOutput::TextOutput(const std::string& path, bool overwrite, std::string opening)
    : path_(path), compressed_(extension_of(path) == "gz"), opening_(std::move(opening)) {
  file_.emplace(is_stream(path) ? path : staged_.emplace(path, overwrite).file().native(), path);
}

std::unique_ptr<EncodedRows> TextOutput::piece(std::string text, std::uint64_t rows,
                                               std::string_view separator) {
  if (compressed_) {
    text = gzip_member(text);
  }
  return std::make_unique<Piece>(*this, std::move(text), rows, separator);
}

void TextOutput::commit(std::uint64_t rows_due, std::string_view closing) {
  check_row_count(path_, rows_written_, rows_due);
  write_between_pieces(closing);
  file_->close();
  if (staged_) {
    staged_->commit();
  }
}

void TextOutput::write_between_pieces(std::string_view text) {
  const std::string bytes = std::exchange(opening_, {}).append(text);
  if (!bytes.empty()) {
    file_->write(compressed_ ? gzip_member(bytes) : bytes);
  }
}

}  // namespace vorojoin
