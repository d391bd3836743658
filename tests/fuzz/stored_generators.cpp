// No value of the generator column changes an answer, even with its checksum made right.

#include "core/stored/checksums.hpp"
#include "core/stored/generator_blob.hpp"
#include "edits.hpp"
#include "fuzz.hpp"
#include "stored/samples.hpp"

namespace vorojoin {
namespace {

std::vector<Answer> answers_with(const ZoneSet& zones, const LayerGenerators& generators) {
  static const Probes probes = SampleIndex::of_today().probes;
  std::vector<Answer> answers(probes.size());
  Locator(zones, {4, 40, 8, true}, &generators)
      .locate(probes.x, probes.y, Predicate::intersects, answers);
  return answers;
}

}  // namespace

void fuzz(std::string_view bytes) {
  Dice dice(3);
  static const ZoneSet zones(overlapping_zones(dice, {1, {0, 0}}));
  static const LayerGenerators sound = LayerGenerators::of(zones);
  static const std::vector<Answer> right = answers_with(zones, sound);
  std::vector<std::string> values;
  for (std::uint32_t zone = 0; zone < zones.zone_count(); ++zone) {
    values.emplace_back(unsealed(encode_generators(zones, zone, sound, false)).value_or(""));
  }
  apply_edits(bytes, values);
  for (std::string& value : values) {
    seal(value);
  }
  const DecodedGenerators decoded =
      decode_generators(zones, [&](std::uint32_t zone) { return std::string_view(values[zone]); });
  require(bytes.size() >= 5 || decoded.counts.not_current() == 0, "sound values are current");
  require(answers_with(zones, decoded.generators) == right, "generators change no answer");
}

}  // namespace vorojoin
