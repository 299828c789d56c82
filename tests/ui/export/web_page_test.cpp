#include <QCheckBox>
#include <QJsonDocument>
#include <QLineEdit>
#include <QProgressDialog>

#include "tests/ui/support/window_test.hpp"
#include "ui/page/reel.hpp"
#include "ui/page/web_page.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

QJsonObject recording_in(const std::string& html) {
  const QByteArray packed = QByteArray::fromBase64(
      QString::fromStdString(html).section("octet-stream\">", 1).section('<', 0, 0).toLatin1());
  // Qt wants a guess at the length first.
  return QJsonDocument::fromJson(qUncompress(QByteArray("\0\1\0\0", 4) + packed)).object();
}

/// The parts of a reel that show in a frame, in their order.
std::vector<int> frame_of_reel(const QJsonObject& reel, int frame) {
  std::vector<int> parts;
  for (const auto& entry : reel["marks"].toArray()) {
    const QJsonArray mark = entry.toArray();
    for (qsizetype at = 5; at < mark.size(); at += 2) {
      if (mark[at].toInt() <= frame && frame < mark[at + 1].toInt())
        parts.push_back(mark[0].toInt());
    }
  }
  return parts;
}

TEST(Reels, HoldEachMarkOnceAndGiveEveryFrameBackInOrder) {
  const std::vector<std::vector<int>> frames{{1, 9}, {1, 5, 9},    {0, 1, 2, 9},
                                             {},     {0, 2, 5, 7}, {1, 9}};
  Reel reel({10, 10});
  for (const std::vector<int>& frame : frames) {
    std::vector<PlacedPart> parts(frame.size());
    std::ranges::transform(frame, parts.begin(), [](int part) { return PlacedPart{part}; });
    reel.add_frame(parts);
  }
  const QJsonObject json = reel.to_json();
  EXPECT_EQ(json["marks"].toArray().size(), 6);
  for (int frame = 0; frame < std::ssize(frames); ++frame)
    EXPECT_EQ(frame_of_reel(json, frame), frames[frame]);
}

class WebPages : public WindowTest {
 protected:
  void open_small() {
    open(make_workload(set_of({{0, 0}}),
                       share(set_of({{1, 0}, {2, 1}, {0, 3}})
                                 ->with_texts(ColumnRole::kName, {"secret", "b", "c"}))),
         2.5, "inlj");
  }
  /// `fill` gets the dialog.
  void export_page(const std::string& file, const std::function<void(QDialog&)>& fill) {
    when_asked<QDialog>([=, this](QDialog& dialog) {
      for (QCheckBox* box : dialog.findChildren<QCheckBox*>()) box->setChecked(false);
      fill(dialog);
      answer_with_path(in_folder(file));
      dialog.accept();
    });
    action("Export a web page…")->trigger();
    settle();
  }
};

TEST_F(WebPages, ExportRecordsTheChosenRunsAndLeavesTheWindowAlone) {
  open_small();
  state_.play_head().go_to(1);
  const Work before = state_.work();
  export_page("page", [](QDialog& dialog) { dialog.findChild<QLineEdit*>()->setText("1.5"); });
  const QJsonObject recording = recording_in(read_text(folder_ / "page.html"));
  const QJsonArray scenes = recording["scenes"].toArray();
  ASSERT_EQ(scenes.size(), 2);
  EXPECT_EQ(scenes[0]["start"].toInt(), 1);
  EXPECT_THAT(scenes[0]["outcomes"][0].toString().toStdString(), HasSubstr("2 of 2 found"));
  EXPECT_THAT(scenes[1]["outcomes"][0].toString().toStdString(), HasSubstr("1 of 1 found"));
  EXPECT_TRUE(QJsonDocument(recording).toJson().contains("secret"));
  EXPECT_EQ(state_.work(), before);
  EXPECT_EQ(state_.play_head().step(), 1U);
}

TEST_F(WebPages, ForABugReportItHasNoTextAndNoPicture) {
  SetInfo pictured =
      set_of({{1, 0}, {2, 1}})->with_texts(ColumnRole::kName, {"secret", "b"}).info();
  pictured.image_width = 2;
  pictured.image_height = 1;
  open(make_workload(set_of({{0, 0}}), share(set_of({{1, 0}, {2, 1}})->with_info(pictured))), 2.5,
       "inlj");
  state_.set_title("secret.csv");
  for (const bool anonymous : {false, true}) {
    const QJsonObject recording =
        recording_in(search_page(state_, {.anonymous = anonymous}, [](auto...) {}).html);
    EXPECT_EQ(QJsonDocument(recording).toJson().contains("secret"), !anonymous);
    EXPECT_EQ(QJsonDocument(recording["cards"].toArray()).toJson().contains("data:image"),
              !anonymous);
  }
}

TEST_F(WebPages, WhatDoesNotFitIsLeftOutAndThePageSaysSo) {
  open_small();
  const std::size_t alone = search_page(state_, {}, [](auto...) {}).html.size();
  const WebPage page = search_page(state_, {{{}, {1.5, 3.5}}, false, alone + 500}, [](auto...) {});
  EXPECT_LT(page.html.size(), alone + 500);
  EXPECT_THAT(page.shortfall.toStdString(), HasSubstr("1 of the 3 runs"));
  EXPECT_TRUE(recording_in(page.html)["remarks"].toString().contains(page.shortfall));
}

TEST_F(WebPages, CancelAndAWrongNameWriteNothing) {
  open_small();
  when_asked<QProgressDialog>([](QProgressDialog& dialog) { dialog.cancel(); });
  export_page("cancelled.html", [](QDialog&) {});
  EXPECT_FALSE(exists(folder_ / "cancelled.html"));
  export_page("page.pdf", [](QDialog&) {});
  EXPECT_THAT(text_of("Notice"), HasSubstr("use .html"));
  EXPECT_FALSE(exists(folder_ / "page.pdf"));
}

}  // namespace
}  // namespace joinscope::test
