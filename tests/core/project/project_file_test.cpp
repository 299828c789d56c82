#include "core/project/file/project_file.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/api/files.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/join/join.hpp"
#include "core/project/file/pictures.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope {
namespace {

using ::testing::HasSubstr;

PairTable joined_pairs(const test::Rig& project, const Method& config, double threshold) {
  return run_join(project.prepare(config), config, threshold).pairs;
}

class ProjectFile : public ::testing::Test {
 protected:
  static test::Rig small_project(Metric metric = Metric::kL2, IndexKind kind = IndexKind::kNsg) {
    SetInfo info{.title = "größe"};
    std::vector<std::string> names;
    for (int row = 0; row < 90; ++row) {
      names.push_back(row == 0 ? "" : "=\"n\"\n" + std::to_string(row));
      info.ids.push_back(5L * row);
      info.status.push_back(row == 3 ? RowStatus::kDeleted : RowStatus::kLive);
    }
    info.columns.set_texts(ColumnRole::kName, names);
    const auto data = share(test::clustered(90, 6, 1)->with_info(info));
    return test::Rig(make_workload(test::clustered(30, 6, 2), data, metric),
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
    const test::Rig project = small_project(metric, kind);
    const double threshold = test::threshold_for(project.workload(), 4);
    Method config = find_preset("mi-hybrid").config;
    config.walk().hybrid_beam = 17;
    const Method nnmap = find_preset("nnmap").config;
    const PairTable pairs = joined_pairs(project, config, threshold);
    const PairTable mapped = joined_pairs(project, nnmap, threshold);
    ASSERT_GT(pairs.size(), 50U);
    Document state{project.project, project.spec.with(config).at(threshold), {}, 7, 12};
    state.sections = {{"analyse/runs", R"([{"recall":0.5}])"}};
    state.arrays = {{"learn/points", Array::of(std::vector<double>{1, 2, 3, 4}, 2)}};
    const ProjectionPtr projection = state.project.projection(state.spec, state.projection);
    save_project(path_, state);

    const Document loaded = load_project(path_);
    const test::Rig again(loaded);
    ASSERT_TRUE(again.built_index(IndexRole::kMerged) && again.built_index(IndexRole::kData) &&
                again.project.built_nn_map(again.spec));
    EXPECT_EQ(again.built_index(IndexRole::kMerged)->graph,
              project.index(IndexRole::kMerged)->graph);
    EXPECT_EQ(std::tie(loaded.spec, loaded.query, loaded.step),
              std::tie(state.spec, state.query, state.step));
    EXPECT_EQ(joined_pairs(again, config, threshold), pairs);
    EXPECT_EQ(joined_pairs(again, nnmap, threshold), mapped);
    EXPECT_EQ(trace_query(again.prepare(config), config, threshold, 7).events,
              trace_query(project.prepare(config), config, threshold, 7).events);
    const ProjectionPtr read = loaded.project.built_projection(loaded.spec, loaded.projection);
    EXPECT_EQ(read->queries, projection->queries);
    EXPECT_EQ(describe(*read), describe(*projection));
    EXPECT_EQ(loaded.sections, state.sections);
    EXPECT_EQ(loaded.arrays, state.arrays);
    const SetInfo& before = project.workload().data->info();
    const SetInfo& after = again.workload().data->info();
    EXPECT_EQ(
        std::tuple(after.title, after.columns.texts(ColumnRole::kName), after.ids, after.status),
        std::tuple(before.title, before.columns.texts(ColumnRole::kName), before.ids,
                   before.status));
  }
}

TEST_F(ProjectFile, KeepsEveryColumnAndWhyEachRowTakesNoPart) {
  const auto table = folder_.write("a.csv", "title,v,stock\na,[0 0],1\nb,[0 0],\nc,[1 2],3\n");
  const VectorSet loaded = read_set({table}).set->with_deleted({true, false, false});
  save_project(path_, test::Rig(make_workload(nullptr, share(loaded), Metric::kCosine)));
  const VectorSetPtr set = load_project(path_).workload().data;
  EXPECT_THAT(
      set->info().status,
      ::testing::ElementsAre(RowStatus::kDeleted, RowStatus::kNoDirection, RowStatus::kLive));
  EXPECT_EQ(set->columns().with_role(ColumnRole::kName)->name, "title");
  const SideColumn& stock = *set->columns().find("stock");
  EXPECT_EQ(stock.type, ColumnType::kInteger);
  EXPECT_TRUE(stock.missing(1));
  EXPECT_EQ(stock.number(2), 3);
  EXPECT_EQ(set->original().source_type(), Scalar::kFloat32);
}

TEST_F(ProjectFile, HoldsSeveralSetsTheirUnionAndFilters) {
  test::Rig rig(make_workload(test::clustered(30, 4, 2), test::clustered(20, 4, 1)));
  rig.apply(edit::AddSet{"c", test::clustered(40, 4, 3)});
  rig.apply(edit::UniteSets());
  RowMask mask(20, true);
  mask[4] = false;
  rig.spec = {.sides = {2, 0}, .data_filter = std::make_shared<const RowMask>(mask)};
  save_project(path_, rig);

  const test::Rig loaded(load_project(path_));
  EXPECT_EQ(loaded.spec.sides, (SetPair{2, 0}));
  EXPECT_EQ(loaded.catalog().sets[1].set->content_hash(),
            rig.catalog().sets[1].set->content_hash());
  ASSERT_NE(loaded.catalog().union_index({}), nullptr);
  EXPECT_EQ(loaded.built_index(IndexRole::kMerged), loaded.catalog().union_index({}));
  EXPECT_EQ(*loaded.workload().data_filter, mask);
}

TEST_F(ProjectFile, PicturesTravelWithItAndOtherFilesDoNot) {
  const PictureFiles pictures{{folder_.write("a.png", "\x89PNG\xFF"), "\x89PNG\xFF"},
                              {folder_.write("b.gif", "GIF89a"), "GIF89a"}};
  const std::vector<std::string> paths{folder_ / "a.png",
                                       folder_ / "b.gif",
                                       folder_ / "a.png",
                                       "",
                                       folder_.write("notes.png", "private"),
                                       folder_ / "gone.png"};
  const test::Rig project(make_workload(
      nullptr, share(test::clustered(6, 3, 1)->with_texts(ColumnRole::kImage, paths))));
  EXPECT_THAT(save_project(path_, project),
              ::testing::ElementsAre(HasSubstr("lacks 2 of the 4 pictures")));

  // As on a colleague's machine, who saves it again.
  for (const auto& [path, bytes] : pictures) std::filesystem::remove(path);
  const Document received = load_project(path_);
  save_project(path_, received);
  const Document again = load_project(path_);
  EXPECT_EQ(*again.workload().data->info().pictures, pictures);

  const GatheredPictures capped = gather_pictures(again.project.catalog(), 8);
  EXPECT_THAT(capped.files, ::testing::ElementsAre(*pictures.begin()));
  EXPECT_THAT(capped.warnings, ::testing::Contains(HasSubstr("only the paths of")));
}

TEST_F(ProjectFile, AVersionOneFileOpensForGood) {
  const test::Rig loaded(load_project(test::test_file("data/version1.joinscope")));
  EXPECT_EQ(loaded.spec.threshold(), 1.25);
  EXPECT_EQ(loaded.spec.config, find_preset("mi-adapt").config);
  EXPECT_EQ(loaded.query, 3U);
  EXPECT_EQ(loaded.step, 5U);
  EXPECT_EQ(loaded.workload().queries->names().at(4), "café");
  ASSERT_TRUE(loaded.built_index(IndexRole::kData));
  EXPECT_EQ(loaded.built_index(IndexRole::kData)->options.kind, IndexKind::kImported);
  EXPECT_EQ(loaded.project.built_projection(loaded.spec, loaded.projection)->data.size(), 120U);
  const auto pairs = test::pairs_of(joined_pairs(loaded, find_preset("inlj-hybrid").config, 2));
  EXPECT_FALSE(pairs.empty());
  EXPECT_EQ(pairs, test::brute_force(loaded.workload(), 2));
}

TEST_F(ProjectFile, DamageIsFoundOrHarmless) {
  const test::Rig project = small_project();
  const Graph graph = project.index(IndexRole::kMerged)->graph;
  save_project(path_, {project.project, project.spec.at(1.5)});
  const std::string bytes = test::read_text(path_);
  Random random(1);
  int checksums = 0;
  for (int round = 0; round < 300; ++round) {
    std::string damaged = bytes;
    damaged[random.below(bytes.size())] ^= 4;
    folder_.write(path_.filename(),
                  round % 10 == 0 ? bytes.substr(0, random.below(bytes.size())) : damaged);
    try {
      const test::Rig loaded(load_project(path_));
      EXPECT_EQ(loaded.spec.threshold(), 1.5);
      for (const SetId set : {0, 1})
        EXPECT_EQ(loaded.catalog().sets[set].set->content_hash(),
                  project.catalog().sets[set].set->content_hash());
      EXPECT_EQ(loaded.built_index(IndexRole::kMerged)->graph, graph);
    } catch (const Error& failure) {
      EXPECT_THAT(failure.what(), HasSubstr("a project.joinscope: "));
      checksums += std::string(failure.what()).find("checksum") != std::string::npos ? 1 : 0;
    }
  }
  EXPECT_GT(checksums, 100);
}

TEST_F(ProjectFile, ANewerFormatIsRefusedByName) {
  save_project(path_, small_project());
  edit_manifest([](auto& manifest) {
    manifest = {{"format", "joinscope-project"}, {"version", 99}, {"written_by", "JoinScope 7.1"}};
  });
  EXPECT_THAT(failure_to_load(), HasSubstr("project format 99, written by \"JoinScope 7.1\""));
}

TEST_F(ProjectFile, AManifestThatDoesNotFitItsArraysIsRefused) {
  const test::Rig project = small_project();
  project.prepare(find_preset("mi").config);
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
    save_project(path_, project);
    edit_manifest([pointer = nlohmann::json::json_pointer(place),
                   &replacement = value](auto& manifest) { manifest[pointer] = replacement; });
    EXPECT_THAT(failure_to_load(), HasSubstr("a project.joinscope: ")) << place;
  }
}

TEST_F(ProjectFile, AWrongValueAnywhereInTheManifestIsRefusedOrHarmless) {
  const test::Rig project = small_project(Metric::kL2, IndexKind::kHnsw);
  const Method config = find_preset("nnmap").config;
  project.prepare(config);
  project.project.projection(project.spec, ProjectionKind::kPca);
  save_project(path_, {project.project, project.spec.with(config).at(1.0)});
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
  EXPECT_THROW(save_project(path_, small_project(), Progress(stop.get_token())), Cancelled);
  EXPECT_EQ(test::read_text(path_), "earlier");
}

}  // namespace
}  // namespace joinscope
