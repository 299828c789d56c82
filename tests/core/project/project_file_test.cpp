#include "core/project/project_file.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/io/bytes/zip.hpp"
#include "core/join/join.hpp"
#include "core/project/pictures.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using ::testing::HasSubstr;

PairTable joined_pairs(Project& project, const JoinConfig& config, double threshold) {
  return run_join(project.prepare(config), config, threshold).pairs;
}

class ProjectFile : public ::testing::Test {
 protected:
  static ProjectPtr small_project(Metric metric = Metric::kL2, IndexKind kind = IndexKind::kNsg) {
    SetInfo info{.title = "größe"};
    for (int row = 0; row < 90; ++row) {
      info.names.push_back(row == 0 ? "" : "=\"n\"\n" + std::to_string(row));
      info.ids.push_back(5L * row);
      info.excluded.push_back(row == 3);
    }
    const auto data = share(test::clustered(90, 6, 1)->with_info(info));
    return std::make_shared<Project>(make_workload(test::clustered(30, 6, 2), data, metric),
                                     IndexOptions{.kind = kind, .seed = 9});
  }

  std::string failure_to_load() {
    try {
      load_project(path_);
      return "it opened";
    } catch (const Error& failure) {
      return failure.what();
    }
  }

  /// Writes the archive again, with right checksums.
  void edit_manifest(const std::function<void(nlohmann::json&)>& edit) {
    std::vector<ZipEntry> entries;
    ZipReader archive(path_);
    for (const std::string& name : archive.names()) {
      ByteReader in = archive.open(name);
      entries.push_back({name, in.text(*in.remaining())});
    }
    auto manifest = nlohmann::json::parse(entries.front().head);
    edit(manifest);
    entries.front().head = manifest.dump();
    OutputFile file(path_);
    write_zip(file, entries);
  }

  test::TempFolder folder_;
  std::filesystem::path path_ = folder_ / "a project.joinscope";
};

TEST_F(ProjectFile, ReopensToTheSamePairsAndStepWithNothingRebuilt) {
  for (const auto& [metric, kind] :
       {std::pair(Metric::kL2, IndexKind::kNsg), {Metric::kCosine, IndexKind::kHnsw}}) {
    const ProjectPtr project = small_project(metric, kind);
    const double threshold = test::threshold_for(project->workload(), 4);
    JoinConfig config = find_method("mi-hybrid").config;
    config.hybrid_beam = 17;
    const JoinConfig nnmap = find_method("nnmap").config;
    const PairTable pairs = joined_pairs(*project, config, threshold);
    const PairTable mapped = joined_pairs(*project, nnmap, threshold);
    ASSERT_GT(pairs.size(), 50U);
    const SavedState state{
        .threshold = threshold,
        .config = config,
        .query = 7,
        .step = 12,
        .projection = std::make_shared<const Projection>(pca_projection(project->workload())),
        .sections = {{"analyse/runs", R"([{"recall":0.5}])"}},
        .arrays = {{"learn/points", Array::of(std::vector<double>{1, 2, 3, 4}, 2)}}};
    save_project(path_, *project, state);

    const LoadedProject loaded = load_project(path_);
    Project& again = *loaded.project;
    ASSERT_TRUE(again.built_index(IndexRole::kMerged) && again.built_index(IndexRole::kData) &&
                again.built_witnesses());
    EXPECT_EQ(again.built_index(IndexRole::kMerged)->graph,
              project->index(IndexRole::kMerged)->graph);
    EXPECT_EQ(again.options(), project->options());
    EXPECT_EQ(std::tie(loaded.threshold, loaded.config, loaded.query, loaded.step),
              std::tie(state.threshold, state.config, state.query, state.step));
    EXPECT_EQ(joined_pairs(again, config, threshold), pairs);
    EXPECT_EQ(joined_pairs(again, nnmap, threshold), mapped);
    EXPECT_EQ(trace_query(again.prepare(config), config, threshold, 7).events,
              trace_query(project->prepare(config), config, threshold, 7).events);
    EXPECT_EQ(loaded.projection->queries, state.projection->queries);
    EXPECT_EQ(describe(*loaded.projection), describe(*state.projection));
    EXPECT_EQ(loaded.sections, state.sections);
    EXPECT_EQ(loaded.arrays, state.arrays);
    const SetInfo& before = project->workload().data->info();
    const SetInfo& after = again.workload().data->info();
    EXPECT_EQ(std::tie(after.title, after.names, after.ids, after.excluded),
              std::tie(before.title, before.names, before.ids, before.excluded));
  }
}

TEST_F(ProjectFile, HoldsSeveralSetsTheirUnionAndFilters) {
  Collection collection{.sets = {{"a", test::clustered(20, 4, 1)},
                                 {"b", test::clustered(30, 4, 2)},
                                 {"c", test::clustered(40, 4, 3)}}};
  const Space all({collection.sets[0].set, collection.sets[1].set, collection.sets[2].set});
  collection.keep(std::make_shared<const Index>(build_index(all, {})));
  Workload workload = collection.workload({2, 0});
  RowMask mask(20, true);
  mask[4] = false;
  workload.data_filter = std::make_shared<const RowMask>(mask);
  save_project(path_, *open_pair(collection, {2, 0})->with(workload, {}), {collection});

  const LoadedProject loaded = load_project(path_);
  EXPECT_EQ(loaded.collection.pair_of(loaded.project->workload()), (SetPair{2, 0}));
  EXPECT_EQ(loaded.collection.sets[1].set->content_hash(), collection.sets[1].set->content_hash());
  ASSERT_NE(loaded.collection.union_index(), nullptr);
  EXPECT_EQ(loaded.project->built_index(IndexRole::kMerged), loaded.collection.union_index());
  EXPECT_EQ(*loaded.project->workload().data_filter, mask);
}

TEST_F(ProjectFile, PicturesTravelWithItAndOtherFilesDoNot) {
  const PictureFiles pictures{{folder_.write("a.png", "\x89PNG\xFF"), "\x89PNG\xFF"},
                              {folder_.write("b.gif", "GIF89a"), "GIF89a"}};
  const SetInfo info{.image_paths = {folder_ / "a.png", folder_ / "b.gif", folder_ / "a.png", "",
                                     folder_.write("notes.png", "private"), folder_ / "gone.png"}};
  const Project project(make_workload(nullptr, share(test::clustered(6, 3, 1)->with_info(info))));
  EXPECT_THAT(save_project(path_, project, {}),
              ::testing::ElementsAre(HasSubstr("lacks 2 of the 4 pictures")));

  // As on a colleague's machine, who saves it again.
  for (const auto& [path, bytes] : pictures) std::filesystem::remove(path);
  const LoadedProject received = load_project(path_);
  save_project(path_, *received.project, received);
  const LoadedProject again = load_project(path_);
  EXPECT_EQ(*again.project->workload().data->info().pictures, pictures);

  const GatheredPictures capped = gather_pictures(again.collection, 8);
  EXPECT_THAT(capped.files, ::testing::ElementsAre(*pictures.begin()));
  EXPECT_THAT(capped.warnings, ::testing::Contains(HasSubstr("only the paths of")));
}

TEST_F(ProjectFile, AVersionOneFileOpensForGood) {
  const LoadedProject loaded = load_project(test::test_file("data/version1.joinscope"));
  EXPECT_EQ(loaded.threshold, 1.25);
  EXPECT_EQ(loaded.config, find_method("mi-adapt").config);
  EXPECT_EQ(loaded.query, 3U);
  EXPECT_EQ(loaded.step, 5U);
  EXPECT_EQ(loaded.project->workload().queries->info().names.at(4), "café");
  ASSERT_TRUE(loaded.project->built_index(IndexRole::kData));
  EXPECT_EQ(loaded.project->built_index(IndexRole::kData)->kind, IndexKind::kImported);
  EXPECT_EQ(loaded.projection->data.size(), 120U);
  const auto pairs =
      test::pairs_of(joined_pairs(*loaded.project, find_method("inlj-hybrid").config, 2));
  EXPECT_FALSE(pairs.empty());
  EXPECT_EQ(pairs, test::brute_force(loaded.project->workload(), 2));
}

TEST_F(ProjectFile, DamageIsFoundOrHarmless) {
  const ProjectPtr project = small_project();
  const Graph graph = project->index(IndexRole::kMerged)->graph;
  save_project(path_, *project, {.threshold = 1.5});
  const std::string bytes = test::read_text(path_);
  Random random(1);
  int checksums = 0;
  for (int round = 0; round < 300; ++round) {
    std::string damaged = bytes;
    damaged[random.below(bytes.size())] ^= 4;
    folder_.write(path_.filename(),
                  round % 10 == 0 ? bytes.substr(0, random.below(bytes.size())) : damaged);
    try {
      const LoadedProject loaded = load_project(path_);
      EXPECT_EQ(loaded.threshold, 1.5);
      EXPECT_EQ(loaded.project->content_key(), project->content_key());
      EXPECT_EQ(loaded.project->built_index(IndexRole::kMerged)->graph, graph);
    } catch (const Error& failure) {
      EXPECT_THAT(failure.what(), HasSubstr("a project.joinscope: "));
      checksums += std::string(failure.what()).find("checksum") != std::string::npos ? 1 : 0;
    }
  }
  EXPECT_GT(checksums, 100);
}

TEST_F(ProjectFile, ANewerFormatIsRefusedByName) {
  save_project(path_, *small_project(), {});
  edit_manifest([](auto& manifest) {
    manifest = {{"format", "joinscope-project"}, {"version", 2}, {"written_by", "JoinScope 7.1"}};
  });
  EXPECT_THAT(failure_to_load(), HasSubstr("project format 2, written by \"JoinScope 7.1\""));
}

TEST_F(ProjectFile, AManifestThatDoesNotFitItsArraysIsRefused) {
  const ProjectPtr project = small_project();
  project->prepare(find_method("mi").config);
  for (const auto& [place, value] :
       std::vector<std::pair<std::string, nlohmann::json>>{{"/join/query", 30},
                                                           {"/join/data", 2},
                                                           {"/join/threshold", "far"},
                                                           {"/join/switches/greedy_beam", -1},
                                                           {"/indexes/0/entry", 120},
                                                           {"/indexes/0/sets", {0}},
                                                           {"/metric", "cosine"},
                                                           {"/sets/0/vectors", "sets/0/ids.npy"},
                                                           {"/sets/0/ids", "missing.npy"}}) {
    save_project(path_, *project, {});
    edit_manifest([pointer = nlohmann::json::json_pointer(place),
                   &replacement = value](auto& manifest) { manifest[pointer] = replacement; });
    EXPECT_THAT(failure_to_load(), HasSubstr("a project.joinscope: ")) << place;
  }
}

TEST_F(ProjectFile, AWrongValueAnywhereInTheManifestIsRefusedOrHarmless) {
  const ProjectPtr project = small_project(Metric::kL2, IndexKind::kHnsw);
  const JoinConfig config = find_method("nnmap").config;
  project->prepare(config);
  const auto projection = std::make_shared<const Projection>(pca_projection(project->workload()));
  save_project(path_, *project, {.threshold = 1, .config = config, .projection = projection});
  nlohmann::json sound;
  edit_manifest([&](const nlohmann::json& manifest) { sound = manifest; });
  const nlohmann::json places = sound.flatten();
  std::size_t refused = 0;
  for (const auto& place : places.items()) {
    edit_manifest([&](nlohmann::json& manifest) {
      manifest = sound;
      manifest[nlohmann::json::json_pointer(place.key())] = "wrong";
    });
    refused += failure_to_load() == "it opened" ? 0 : 1;
  }
  // Only names and titles may be any text.
  EXPECT_GT(refused, places.size() - 10);
}

TEST_F(ProjectFile, ACancelledSaveLeavesTheEarlierFile) {
  folder_.write(path_.filename(), "earlier");
  std::stop_source stop;
  stop.request_stop();
  EXPECT_THROW(save_project(path_, *small_project(), {}, Progress(stop.get_token())), Cancelled);
  EXPECT_EQ(test::read_text(path_), "earlier");
}

}  // namespace
}  // namespace joinscope
