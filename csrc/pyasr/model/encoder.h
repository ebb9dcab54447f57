// The encoder that a model records, made from the published weights and from what tuning changed in them.
#pragma once

#include <map>

#include "pyasr/encoders/encoder.h"
#include "pyasr/model/file.h"

namespace pyasr {

class RecordedEncoder {
 public:
  // Whether the front end of this name is one that C++ can run.
  static bool is_known(const std::string& name);

  RecordedEncoder(std::string name, const Json::Object& settings);

  bool operator==(const RecordedEncoder& other) const;

  // `weights` is a folder that `pyasr download -o` filled, this encoder's folder within it, or its file. Throws
  // InputError unless it has the weights that the model was trained with.
  std::shared_ptr<const Encoder> load(const ModelFile& file, const std::string& weights) const;

 private:
  std::shared_ptr<const Encoder> load_whisper(const ModelFile& file, const std::string& weights) const;
  std::shared_ptr<const Encoder> load_w2v_bert(const ModelFile& file, const std::string& weights) const;
  std::string own_name(const std::string& key) const;
  void check_hash(const std::string& found, const std::string& path) const;
  void check_differences(const std::map<std::string, std::string>& contents) const;

  std::string name_;
  int64_t blocks_;
  std::vector<float> shares_;                // of each block, in w2v-BERT's frames
  std::string sha256_, differences_sha256_;  // in hexadecimal; the second is empty unless it was tuned
};

}  // namespace pyasr
