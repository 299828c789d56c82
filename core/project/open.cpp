#include "core/project/open.hpp"

#include "core/project/samples.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

OpenedInputs open_sample(const OpenRequest& request, const Progress& progress) {
  const Sample& sample = find_sample(request.sample);
  const RawSets sets = sample.load(progress);
  OpenedInputs opened = open_loaded(request, {{sets.data}, {sets.queries}});
  opened.title = sample.title;
  if (opened.project->workload().metric == Metric::kL2 && !request.normalize) {
    opened.threshold = sample.threshold;
  }
  return opened;
}

}  // namespace

DiskCache OpenRequest::cache() const {
  if (no_cache) return {};
  if (cache_folder.empty()) return DiskCache(DiskCache::default_folder(), cache_cap);
  return DiskCache(cache_folder, cache_cap);
}

OpenedInputs open_loaded(const OpenRequest& request, const LoadedSides& sides) {
  const Metric metric = request.metric.value_or(request.default_metric);
  Workload workload = make_workload(sides.queries.set, sides.data.set, metric, request.normalize);
  IndexOptions options;
  options.kind = request.index.value_or(options.kind);
  options.seed = request.seed.value_or(options.seed);
  OpenedInputs opened;
  opened.title = workload.data->info().title;
  opened.project = std::make_shared<Project>(std::move(workload), options, request.cache());
  opened.collection = collect(*opened.project);
  opened.request = request;
  return opened;
}

OpenedInputs open_project(const OpenRequest& request, const Progress& progress) {
  if (!request.names_input()) throw UsageError("name an input with --data, --sample or --project");
  if (!request.sample.empty()) return open_sample(request, progress);
  LoadedSides sides{read_set(request.data, progress)};
  if (!request.queries.file.empty()) sides.queries = read_set(request.queries, progress);
  return open_loaded(request, sides);
}

}  // namespace joinscope
