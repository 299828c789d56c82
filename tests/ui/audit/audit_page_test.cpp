#include <QPushButton>
#include <QSpinBox>
#include <filesystem>

#include "core/api/indexes.hpp"
#include "core/api/samples.hpp"
#include "core/io/indexes/index_writers.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;
using testing::Not;

class AuditPageTest : public test::WindowTest {
 protected:
  /// An hnswlib index with few edges, and none to one row.
  void open_poor_index() {
    const RawSets sets = generate({.queries = 80, .data = 600, .dimension = 16});
    Graph graph = build_index(Space({sets.data}),
                              {.kind = IndexKind::kHnsw, .hnsw_links = 3, .hnsw_beam = 12})
                      .graph;
    EdgeLists lists = graph.edges.to_lists();
    for (auto& list : lists) std::erase(list, graph.entry == 7 ? 8 : 7);
    graph.edges = Adjacency(lists);
    const IndexPart shape = hnsw_part(flat_part(nullptr, 16, IndexPart::kL2, false), 3, 12, 10);
    std::string bytes;
    write_hnswlib(filled(shape, *sets.data, &graph), {}, sets.data->rows(),
                  [&](std::string_view part) { bytes += part; });
    Document opened =
        open_project({.data = {.file = folder_.write("poor.bin", bytes)}, .no_cache = true}, {},
                     {.queries = {.make = [&](const Progress&) { return *sets.queries; }}});
    opened.title = "<script>poor</script>";
    open_in_audit(std::move(opened));
  }

  void open_in_audit(Document opened) {
    opened.spec = opened.spec.at(Nearest()).with(library_config(opened.workload()));
    opened.sections["view"] = R"({"workspace":"audit"})";
    open(std::move(opened));
  }

  [[nodiscard]] Audit engines_audit() const { return audit(*state_.project(), state_.spec()); }

  /// The series whose name starts so.
  [[nodiscard]] const ChartSeries& series(const QString& chart, const QString& name) const {
    for (const ChartSeries& one : find<ChartView>(chart)->chart().series) {
      if (one.name.startsWith(name)) return one;
    }
    throw std::runtime_error("no series '" + name.toStdString() + "'");
  }
};

TEST_F(AuditPageTest, ItLeadsWithTheCurveOnWhichAClickTriesASetting) {
  open_poor_index();
  const Audit found = engines_audit();
  const QString chart = "Recall against ef";
  auto* view = find<ChartView>(chart);
  EXPECT_EQ(view->visibleRegion().boundingRect(), view->rect());
  EXPECT_THAT(text_of("Audit verdict"), HasSubstr(format_percent(found.recall).toStdString()));
  EXPECT_EQ(series(chart, "In use").points.at(0).x, 10);
  EXPECT_EQ(series(chart, "In use").points.at(0).y, found.recall);
  EXPECT_EQ(view->chart().rules.at(0).value, 0.99);
  ASSERT_EQ(series(chart, "Recall").points.size(), found.curve.size());

  const RecallPoint wider = found.curve.back();
  click(view, view->place_of(0, found.curve.size() - 1).toPoint());
  EXPECT_EQ(find<QSpinBox>("ef")->value(), wider.width);
  EXPECT_EQ(text_of("Audit: recall"), format_percent(wider.recall).toStdString());
}

TEST_F(AuditPageTest, ACauseLeadsToItsQueries) {
  open_poor_index();
  const CauseCount most = engines_audit().misses.at(0);
  click(to_qt(title_of(most.cause)));
  EXPECT_EQ(state_.workspace(), Workspace::kExplore);
  EXPECT_EQ(state_.selection().queries, most.queries);
  EXPECT_FALSE(state_.run()->missed.empty());
}

TEST_F(AuditPageTest, ARepairEndsInBeforeAndAfterAndAllOfItExportsAsOnePage) {
  open_poor_index();
  answer_with_path(in_folder("mended.bin"));
  click("Repair: Rows that cannot be reached");
  EXPECT_NE(text_of("Rows that no path reaches: Before"), "0");
  EXPECT_EQ(text_of("Rows that no path reaches: After"), "0");
  EXPECT_GT(std::stod(text_of("Recall: After")), std::stod(text_of("Recall: Before")));
  EXPECT_FALSE(series("Recall before and after", "Before").points.empty());
  EXPECT_EQ(text_of("Size: After"),
            format_value(static_cast<double>(std::filesystem::file_size(folder_ / "mended.bin")),
                         Unit::kBytes)
                .toStdString());

  answer_with_path(in_folder("audit.html"));
  click("Export…");
  const std::string page = test::read_text(folder_ / "audit.html");
  for (const std::string& part : {text_of("Audit verdict"), text_of("Repair"), std::string("<svg"),
                                  std::string("index.set_ef("), std::string("&lt;script&gt;poor")})
    EXPECT_THAT(page, HasSubstr(part));
  for (const char* part : {"<script", "src=\"http", "href=\"http"})
    EXPECT_THAT(page, Not(HasSubstr(part)));
}

TEST_F(AuditPageTest, ARepairNeverReplacesItsInputAndTheNewIndexCanBeAudited) {
  std::filesystem::copy_file(test::test_file("data/formats/hnswlib.bin"), folder_ / "old.bin");
  const std::string before = test::read_text(folder_ / "old.bin");
  open_in_audit(open_project({.data = {.file = folder_ / "old.bin"}, .no_cache = true}));
  answer_with_path(in_folder("old.bin"));
  answer_with(QMessageBox::Yes);
  click("Repair the index");
  EXPECT_THAT(text_of("Notice"), HasSubstr("which is an input"));
  EXPECT_EQ(test::read_text(folder_ / "old.bin"), before);

  answer_with_path(in_folder("new.bin"));
  click("Repair the index");
  click("Audit the new index");
  EXPECT_EQ(state_.request().data.file, folder_ / "new.bin");
  EXPECT_EQ(state_.workspace(), Workspace::kAudit);
}

TEST_F(AuditPageTest, CodesGetNoAllClearUntilTheOriginalsAreGiven) {
  open_in_audit(
      open_project({.data = {.file = test::test_file("data/formats/faiss/IVF3_PQ2x4np.faiss")},
                    .no_cache = true}));
  type(find<QSpinBox>("nprobe"), "3");
  EXPECT_THAT(text_of("Audit verdict"), HasSubstr("not known"));
  EXPECT_ANY_THROW(std::ignore = series("Recall against nprobe", "Enough"));
  const auto findings = engines_audit().findings;
  const auto coded =
      std::ranges::find(findings, AuditFinding::Kind::kQuantised, &AuditFinding::kind);
  ASSERT_NE(coded, findings.end());

  answer_with_path(QString::fromStdString(test::test_file("data/formats/faiss/IVF3_Flat.faiss")));
  answer_with(QMessageBox::Discard);
  click("Originals: " + to_qt(coded->title));
  EXPECT_THAT(text_of("How it was audited"), HasSubstr("nprobe 3, against the original vectors"));
  const Audit found = engines_audit();
  EXPECT_LT(found.recall, 0.99);
  EXPECT_EQ(series("Recall against nprobe", "The most").points.at(0).y, found.ceiling);
  EXPECT_TRUE(find<QWidget>(to_qt(title_of(Cause::kQuantisation)))->isEnabled());
}

}  // namespace
}  // namespace joinscope
