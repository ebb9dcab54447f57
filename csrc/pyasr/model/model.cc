#include "pyasr/model.h"

#include "pyasr/model/speaker.h"

namespace pyasr {

Model Model::load(const std::string& path) { return load_with_weights(path, ""); }

Model Model::load_with_weights(const std::string& path, const std::string& weights) {
  return from_bytes_with_weights(read_model_bytes(path), path, weights);
}

Model Model::from_bytes(std::string_view bytes, const std::string& name) {
  return from_bytes_with_weights(bytes, name, "");
}

Model Model::from_bytes_with_weights(std::string_view bytes, const std::string& name, const std::string& weights) {
  simd::kernels();  // a wrong PYASR_VECTOR is no fault of the file
  try {
    Model model;
    model.parts_ = std::make_shared<const ModelParts>(bytes, name, weights);
    return model;
  } catch (const std::invalid_argument& cause) {
    throw parts_do_not_fit(name, cause);
  }
}

int Model::rate() const { return parts_->front_end.options.rate; }

double Model::frame_shift() const { return parts_->frame_shift; }

std::vector<std::string> Model::phones() const { return {parts_->units.begin() + kNoise + 1, parts_->units.end()}; }

std::vector<std::string> Model::languages() const { return parts_->languages; }

Frames Model::features(const Audio& audio) const {
  try {
    return Speaker(*parts_, {audio.samples}, audio.rate, /*for_network=*/false).features();
  } catch (const std::invalid_argument& cause) {
    throw parts_do_not_fit(parts_->name, cause);
  }
}

Frames Model::log_likelihoods(const Frames& features) const {
  const Mixtures& mixtures = parts_->mixtures;
  const auto size = static_cast<int64_t>(features.values.size());
  if (features.columns != mixtures.dim() || size % mixtures.dim() != 0 || size / mixtures.dim() != features.rows) {
    throw InputError("the features must be whole rows of " + std::to_string(mixtures.dim()) +
                     " values. Take them from this model's features().");
  }
  Frames result = zeros(features.rows, mixtures.distributions());
  mixtures.log_likelihoods({features.values.data(), features.rows, features.columns},
                           {result.values.data(), result.rows, result.columns});
  return result;
}

}  // namespace pyasr
