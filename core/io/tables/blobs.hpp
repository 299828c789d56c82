#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/tables/records.hpp"

/// Vectors that are stored as bytes, or as base64 of those.
namespace joinscope {

/// Empty for a text that is not base64.
std::string decoded_base64(std::string_view text);

/// Whether it is base64 of at least four floats, of sizes that embeddings have.
bool is_base64_vector(std::string_view text);

/// The vector that an embedding API sent as base64 of little-endian 32-bit floats. Empty unless
/// `key` is one that vectors have, and `text` decodes to likely numbers.
std::vector<double> base64_vector(std::string_view key, std::string_view text);

class Tree;

/// A column of blobs, each of which may be raw numbers, a .npy file or a pickle.
class BlobColumn {
 public:
  /// Call it for the blobs of the first rows.
  void sample(std::string_view blob);

  [[nodiscard]] bool holds_texts() const { return all_text_; }
  [[nodiscard]] bool holds_pickles() const { return blobs_ > 0 && all_pickles_; }
  /// Pictures and files differ in size.
  [[nodiscard]] bool may_hold_vectors() const;
  /// Hashes and UUIDs are of one size too, but their bytes make no usual floats.
  [[nodiscard]] bool surely_holds_vectors() const;

  /// Valid for as long as `blob` is, and until the next call.
  StoredNumbers vector(std::string_view blob, const Reading& reading);

 private:
  Scalar raw_type(const Reading& reading) const;

  std::string sample_;
  std::size_t row_bytes_ = 0;
  std::size_t blobs_ = 0;
  std::size_t alike_ = 0;
  bool all_text_ = true;
  bool all_pickles_ = true;
  bool all_npy_ = true;
  std::optional<Scalar> scalar_;
  std::shared_ptr<Tree> pickled_;
};

}  // namespace joinscope
