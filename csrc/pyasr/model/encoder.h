// The encoder that a model records, made from the published weights and from what tuning changed in them.
#pragma once

#include "pyasr/encoders/whisper.h"
#include "pyasr/model/file.h"

namespace pyasr {

class RecordedEncoder {
 public:
  // Whether the front end of this name is one that C++ can run.
  static bool is_whisper(const std::string& name);

  RecordedEncoder(std::string name, const Json::Object& settings);

  bool operator==(const RecordedEncoder& other) const;

  // `weights` is a folder that `pyasr download -o` filled, this encoder's folder within it, or its file. Throws
  // InputError unless it has the weights that the model was trained with.
  std::shared_ptr<const whisper::Encoder> load(const ModelFile& file, const std::string& weights) const;

 private:
  std::string own_name(const std::string& key) const;

  std::string name_;
  int64_t blocks_;
  std::string sha256_, differences_sha256_;  // in hexadecimal; the second is empty unless it was tuned
};

}  // namespace pyasr
