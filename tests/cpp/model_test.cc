// The public API, on the kept model of each format. Run it in the root of the checkout.
#include "check.h"
#include "pyasr/aligner.h"
#include "pyasr/formats/bytes.h"
#include "pyasr/formats/sha256.h"
#include "pyasr/model/file.h"
#include "threads.h"

namespace pyasr {
namespace {

constexpr double kPause = 0.2, kPhone = 0.1;  // seconds
constexpr int kRate = 12000;                  // not the models'

std::string path_of(uint32_t format) { return "tests/model/formats/" + std::to_string(format) + ".model"; }

// "Mila" again and again, between pauses, in the tones of tests/synthetic.py on which those models were trained.
Audio speak(int words) {
  const std::vector<double> formants[] = {{220, 1050}, {280, 2350, 3100}, {380, 1350, 2900}, {780, 1250, 2600}};
  Audio audio{{}, kRate};
  uint32_t random = 1;
  const auto add = [&](double seconds, const std::vector<double>& tones, double level) {
    for (int i = 0; i < seconds * kRate; ++i) {
      random = random * 1664525 + 1013904223;
      double sample = (random / 4294967296.0 - 0.5) * (0.008 + 0.2 * level);
      for (size_t n = 0; n < tones.size(); ++n) sample += level * std::sin(6.2832 * tones[n] * i / kRate) / (n + 1.0);
      audio.samples.push_back(static_cast<float>(sample));
    }
  };
  add(kPause, {}, 0);
  for (int phone = 0; phone < 4 * words; ++phone) add(kPhone, formants[phone % 4], phone % 2 == 0 ? 0.1 : 0.2);
  add(kPause, {}, 0);
  return audio;
}

void check_times(const Times& times, size_t words) {
  CHECK(times.words.size() == words && times.phones.size() == 4 * words + 2 && times.missing_words.empty());
  for (size_t i = 1; i < times.phones.size(); ++i)
    CHECK(std::abs(times.phones[i].start - kPause - (i - 1) * kPhone) < 0.025);
}

void every_format_aligns() {
  for (uint32_t format = 1; format <= kFormatVersion; ++format) {
    check_times(Aligner(Model::load(path_of(format))).align(speak(2), "Mila, mila?"),
                2);  // format 4's has the letter !
  }
}

void threads_share_an_aligner() {
  const Model model = Model::load(path_of(kFormatVersion));
  const Aligner aligner(model);
  const Audio audio = speak(9);  // enough for a full transform
  const auto work = [&] {
    return std::pair(aligner.align(audio, "mila mila mila mila mila mila mila mila mila"),
                     model.log_likelihoods(model.features(audio)).values);
  };
  const auto results = check::in_threads(work);
  for (const auto& [times, scores] : results) {
    check_times(times, 9);
    CHECK(!scores.empty() && scores == results[0].second);
  }
}

bool is_refused(const std::string& bytes) {
  try {
    Model::from_bytes(bytes, "mine");
  } catch (const InputError& error) {
    return std::string_view(error.what()).substr(0, 6) == "mine: ";
  }
  return false;
}

void damage_is_refused_by_name() {
  const std::string whole = read_model_bytes(path_of(1));
  CHECK(!is_refused(whole));
  for (size_t length = 0; length < whole.size(); length = 2 * length + 1) CHECK(is_refused(whole.substr(0, length)));
  // With a right checksum, the damage reaches the compressed settings.
  for (size_t at = 32; at < 32 + number_at<uint64_t>(whole, 16); at += 67) {
    std::string damaged = whole.substr(0, whole.size() - 32);
    damaged[at] ^= 0x10;
    CHECK(is_refused(damaged + sha256(damaged)));
  }
}

}  // namespace
}  // namespace pyasr

int main() {
  check::run("model", "every format aligns", pyasr::every_format_aligns);
  check::run("model", "threads share an aligner", pyasr::threads_share_an_aligner);
  check::run("model", "damage is refused by name", pyasr::damage_is_refused_by_name);
  return check::finish();
}
