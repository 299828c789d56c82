#pragma once

#include "core/api/document.hpp"
#include "core/join/join.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope::test {

/// A document, with short ways to ask about its own sides.
struct Rig : Document {
  explicit Rig(Document opened) : Document(std::move(opened)) {}
  explicit Rig(const Workload& sides, const IndexOptions& options = {}, const DiskCache& cache = {})
      : Rig(document_of(sides, options, std::make_shared<ArtifactStore>(cache))) {}

  [[nodiscard]] const Catalog& catalog() const { return project.catalog(); }
  JoinInputs prepare(const Method& config) const { return project.prepare(spec.with(config)); }
  JoinInputs prepare(const Method& config, double threshold) const {
    return project.prepare(spec.with(config).at(threshold));
  }
  IndexPtr index(IndexRole role) const { return project.index(spec, role); }
  [[nodiscard]] IndexPtr built_index(IndexRole role) const {
    return project.built_index(spec, role);
  }
  [[nodiscard]] bool has_index(IndexRole role) const { return project.has_index(spec, role); }

  /// The same project, asked about other sets.
  [[nodiscard]] Rig between(SetPair pair) const { return Rig({project, spec.between(pair)}); }
};

}  // namespace joinscope::test
