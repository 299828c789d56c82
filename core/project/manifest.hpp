#pragma once

#include <initializer_list>
#include <nlohmann/json.hpp>
#include <string>

#include "core/io/bytes/text.hpp"
#include "core/project/saved_state.hpp"

/// What saving and loading a project share: the manifest's names for settings, in one place.
namespace joinscope::manifest {

inline constexpr const char* kFile = "manifest.json";
inline constexpr const char* kFormat = "joinscope-project";

/// Each calls `field(key, member)` for every member that is stored.
template <class Field>
void for_each_field(JoinConfig& config, Field field) {
  field("exact", config.exact);
  field("merged", config.merged);
  field("nnmap", config.nnmap);
  field("work_sharing", config.sharing);
  field("hybrid", config.hybrid);
  field("bridge", config.bridge);
  field("greedy_beam", config.greedy_beam);
  field("hybrid_beam", config.hybrid_beam);
  field("convergence", config.convergence);
  field("ood_cutoff", config.ood_cutoff);
  field("margin", config.margin);
}

template <class Field>
void for_each_field(IndexOptions& options, Field field) {
  field("kind", options.kind);
  field("seed", options.seed);
  field("knn", options.knn);
  field("max_degree", options.max_degree);
  field("build_beam", options.build_beam);
  field("candidates", options.candidates);
  field("hnsw_links", options.hnsw_links);
  field("hnsw_beam", options.hnsw_beam);
}

/// The stored words for an enumeration, in the order of its values. They are not name_of()'s,
/// which may be reworded.
using Words = std::vector<std::string>;
inline Words words_for(Sharing /*value*/) {
  return {"none", "hard", "soft", "self"};
}
inline Words words_for(Hybrid /*value*/) {
  return {"off", "force", "adaptive"};
}
inline Words words_for(IndexKind /*value*/) {
  return {"nsg", "hnsw", "imported"};
}
inline Words words_for(Metric /*value*/) {
  return {"l2", "cosine"};
}
inline Words words_for(ProjectionKind /*value*/) {
  return {"as-is", "pca", "tsne", "own"};
}

template <class T>
nlohmann::json stored(T value) {
  if constexpr (std::is_enum_v<T>) {
    return words_for(value).at(static_cast<std::size_t>(value));
  } else if constexpr (std::is_class_v<T>) {
    nlohmann::json object;
    for_each_field(value, [&](const char* key, auto member) { object[key] = stored(member); });
    return object;
  } else {
    return value;
  }
}

/// A member that the manifest lacks keeps its default.
template <class T>
T restored(const nlohmann::json& json) {
  T value{};
  if constexpr (std::is_enum_v<T>) {
    const Words words = words_for(value);
    const auto word = json.get<std::string>();
    const auto found = std::ranges::find(words, word);
    if (found == words.end()) throw Error("it is damaged: no setting is " + quoted_text(word));
    value = static_cast<T>(found - words.begin());
  } else if constexpr (std::is_class_v<T>) {
    for_each_field(value, [&]<class Member>(const char* key, Member& member) {
      if (json.contains(key)) member = restored<Member>(json[key]);
    });
  } else {
    if (std::is_unsigned_v<T> && !json.is_number_unsigned() && !json.is_boolean()) {
      throw Error("it is damaged: " + quoted_text(json.dump()) + " is no count");
    }
    value = json.get<T>();
  }
  return value;
}

}  // namespace joinscope::manifest
