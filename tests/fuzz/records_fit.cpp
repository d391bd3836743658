#include "records.hpp"

namespace vorojoin {

// Also as the body of a file whose length and checksum are right, which chance would not find.
void fuzz(std::string_view bytes) {
  fuzz_records("FIT", bytes);
  std::string file = "\x0C\x10\x34\x08";
  append_bytes<std::uint32_t>(file, bytes.size());
  file.append(".FIT").append(bytes);
  unsigned crc = 0;
  for (const unsigned char byte : file) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) {
      crc = crc >> 1U ^ (crc & 1U) * 0xA001U;
    }
  }
  append_bytes<std::uint16_t>(file, crc);
  fuzz_records("FIT", file);
}

}  // namespace vorojoin
