#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "core/support/disk_cache.hpp"

namespace joinscope {

/// What the finished stages of a run from disk have computed. The run removes them when it ends, so
/// only one that was killed leaves them, and the same run then takes them up.
class Stages {
 public:
  Stages() = default;
  ~Stages();
  Stages(const Stages&) = delete;
  Stages& operator=(const Stages&) = delete;

  /// Fills these vectors as `compute` would. `name` stands for all that they depend on.
  template <class Compute, class... Vectors>
  void run(const std::string& name, const Compute& compute, Vectors&... results) {
    if (const auto stored = load(name)) {
      std::span<const std::byte> rest = *stored;
      (take(rest, results), ...);
      ++taken_up_;
      return;
    }
    compute();
    std::vector<std::byte> payload;
    payload.reserve((... + (8 + std::span(results).size_bytes())));
    (put(payload, std::as_bytes(std::span(results))), ...);
    store(name, payload);
  }

  /// How many stages were left by an earlier run.
  [[nodiscard]] std::size_t taken_up() const { return taken_up_; }

 private:
  static void put(std::vector<std::byte>& payload, std::span<const std::byte> bytes);
  /// Throws Error unless `rest` goes on with whole values of this size.
  static std::span<const std::byte> next_bytes(std::span<const std::byte>& rest, std::size_t unit);

  template <class Vector>
  static void take(std::span<const std::byte>& rest, Vector& values) {
    using Value = typename Vector::value_type;
    static_assert(std::is_trivially_copyable_v<Value>);
    const std::span<const std::byte> bytes = next_bytes(rest, sizeof(Value));
    values.resize(bytes.size() / sizeof(Value));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
  }

  std::optional<std::vector<std::byte>> load(const std::string& name);
  void store(const std::string& name, std::span<const std::byte> payload);

  std::optional<DiskCache> folder_;
  std::vector<std::string> names_;
  std::size_t taken_up_ = 0;
};

/// A short name for these values, to go into that of a stage.
std::string digest_of(std::span<const std::byte> bytes);

}  // namespace joinscope
