#include "core/io/write/html_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/api/files.hpp"
#include "core/api/rows.hpp"
#include "core/io/bytes/byte_reader.hpp"
#include "core/io/write/html_parts.hpp"
#include "core/support/error.hpp"
#include "core/support/version.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kExamples = 4;
constexpr std::size_t kMostTextBytes = 1000;

constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --muted: #77818d; --line: #8884; --accent: #2a86c4 }
body { font: 15px/1.5 Inter, system-ui, sans-serif; max-width: 60em; margin: 2em auto;
 padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.6em; margin-bottom: 0 } h2 { font-size: 1.15em; margin: 2em 0 .4em }
small, .muted, th { color: var(--muted); font-weight: 400 } small { display: block }
.figures { display: flex; flex-wrap: wrap; gap: 1em 3em } .figures b { font-size: 1.6em }
.warning { background: #e69f0033; border-left: 4px solid #e69f00; padding: .6em 1em }
table { border-collapse: collapse; width: 100%; table-layout: fixed }
td, th { border-top: 1px solid var(--line); padding: .5em 1em .5em 0; text-align: left;
 vertical-align: top; white-space: pre-wrap; unicode-bidi: plaintext }
td.distance { width: 5.5em } mark { background: #e69f0055; color: inherit }
img { display: block; width: 112px; height: 112px; object-fit: contain; object-position: left }
pre { white-space: pre-wrap; background: #8881; padding: 1em }
svg text { font-size: 12px; fill: var(--muted) } .in { fill: var(--accent) } .out { fill: #8886 }
.grid { stroke: var(--line) } .rule { stroke: currentColor; stroke-dasharray: 5 3 }
</style>
)";

std::string with_commas(std::size_t count) {
  return fmt::format("{}", fmt::group_digits(count));
}

std::string shortened_text(const VectorSet& set, RowId row) {
  const std::string_view text = entry_of(set.names(), row);
  if (text.size() <= kMostTextBytes) return std::string(text);
  std::size_t end = kMostTextBytes;
  while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) --end;
  return std::string(text.substr(0, end)) + "…";
}

class ReportPage {
 public:
  ReportPage(const Findings& findings, const ReportFacts& facts, const PictureSource& pictures)
      : findings_(findings), workload_(findings.workload), facts_(facts), pictures_(pictures) {}

  std::string write() {
    add("{0}<title>{1}</title>\n<h1>{2} in {1}</h1>", kHead, html_text(facts_.title),
        workload_.self_join() ? "Duplicates" : "Leakage");
    add(R"(<p class="muted">{} under {:.7g}, by {}.{}</p>)", workload_.metric->threshold_title,
        findings_.threshold, html_text(facts_.method),
        workload_.self_join()
            ? fmt::format(" Of two duplicates, the {} is kept.",
                          kKeepRuleNames.at(static_cast<std::size_t>(findings_.rule)))
            : " A query is dropped if the data holds a match.");
    for (const std::string& warning : facts_.warnings)
      add(R"(<p class="warning">Warning: {}.</p>)", html_text(warning));
    add_figures();
    if (facts_.nearest) add_threshold(*facts_.nearest);
    add_dropped();
    add_labels();
    if (findings_.groups && !findings_.groups->empty()) add_groups(*findings_.groups);
    add(R"(<h2>To repeat it</h2><pre>{}</pre><p class="muted">JoinScope {}</p></html>)",
        html_text(facts_.command), version());
    return std::move(page_);
  }

 private:
  template <class... Values>
  void add(fmt::format_string<Values...> pattern, Values&&... values) {
    page_ += fmt::format(pattern, std::forward<Values>(values)...) + "\n";
  }

  void add_figures() {
    const Tally all = tally(findings_.decisions);
    const auto figure = [&](std::size_t count, std::string_view name) {
      add("<div><b>{}</b><small>{}</small></div>", with_commas(count), name);
    };
    add(R"(<div class="figures">)");
    figure(all.rows, workload_.self_join() ? "rows" : "queries");
    figure(all.kept(), "kept");
    figure(all.dropped, fmt::format("dropped, {:.1f}%", 100 * all.dropped_share()));
    if (findings_.pairs) figure(*findings_.pairs, "pairs");
    if (findings_.groups) figure(findings_.groups->size(), "groups");
    add("</div>");
  }

  void add_row(const VectorSet& set, RowId row, std::string_view role,
               std::span<const TextPart> text) {
    const std::string_view label = entry_of(set.labels(), row);
    page_ += fmt::format("<td><small>{} {}{}{}</small>{}", role, id_of(set, row),
                         label.empty() ? "" : " · ", html_text(label),
                         html_picture(pictures_(set, row)));
    for (const TextPart& part : text)
      page_ += part.differs ? "<mark>" + html_text(part.text) + "</mark>" : html_text(part.text);
    page_ += "</td>";
  }

  void add_pairs(std::string_view title, std::span<const RowPair> pairs,
                 std::string_view first_role, std::string_view second_role) {
    if (pairs.empty()) return;
    add("<h2>{}</h2><table>", title);
    for (const RowPair& pair : pairs) {
      const std::array texts{shortened_text(*workload_.queries, pair.query),
                             shortened_text(*workload_.data, pair.row)};
      const auto parts = compare_texts(texts[0], texts[1]);
      add(R"(<tr><td class="distance"><small>Distance</small>{:.4g}</td>)", pair.distance);
      add_row(*workload_.queries, pair.query, first_role, parts[0]);
      add_row(*workload_.data, pair.row, second_role, parts[1]);
    }
    add("</table>");
  }

  void add_threshold(const NearestSample& nearest) {
    add(R"(<h2>How near each row's nearest is</h2>{}<p class="muted">From {} of the {} rows.</p>)",
        svg_histogram(nearest.histogram(), findings_.threshold), with_commas(nearest.size()),
        with_commas(nearest.queries()));
    const auto inside = nearest.inside(findings_.threshold);
    const auto outside = nearest.outside(findings_.threshold);
    const std::string_view role = workload_.self_join() ? "Row" : "Query";
    add_pairs("Just inside the threshold", inside.last(std::min(inside.size(), kExamples)), role,
              "Row");
    add_pairs("Just outside it", outside.first(std::min(outside.size(), kExamples)), role, "Row");
  }

  void add_dropped() {
    std::vector<RowPair> dropped;
    for (RowId row = 0; row < findings_.decisions.size(); ++row) {
      const Match& kept = findings_.decisions[row].stand_in;
      if (kept.row != kNoRow) dropped.push_back({row, kept.row, kept.distance});
    }
    std::ranges::stable_sort(dropped, {}, &RowPair::distance);
    std::vector<RowPair> shown(std::min(dropped.size(), 2 * kExamples));
    for (std::size_t i = 0; i < shown.size(); ++i)
      shown[i] = dropped[i * (dropped.size() - 1) / std::max<std::size_t>(shown.size() - 1, 1)];
    add_pairs("Dropped rows, from the nearest to the farthest", shown, "Dropped: row",
              workload_.self_join() ? "Kept: row" : "In the data: row");
  }

  void add_labels() {
    constexpr std::size_t kMostLabels = 30;
    const std::span labels(findings_.by_label);
    if (labels.empty()) return;
    add("<h2>By label</h2><table><tr><th>Label<th>Rows<th>Dropped<th>Share</tr>");
    for (const Tally& its : labels.first(std::min(labels.size(), kMostLabels)))
      add("<tr><td>{}<td>{}<td>{}<td>{:.1f}%</tr>", html_text(its.label), with_commas(its.rows),
          with_commas(its.dropped), 100 * its.dropped_share());
    add("</table>");
    if (labels.size() > kMostLabels)
      add(R"(<p class="muted">The {} of {} labels with the most dropped rows.</p>)", kMostLabels,
          with_commas(labels.size()));
  }

  void add_groups(std::span<const Group> groups) {
    add("<h2>The largest groups, each by its two ends</h2><table>");
    for (const Group& group : groups.first(std::min(groups.size(), kExamples))) {
      add(R"(<tr><td class="distance"><small>{}</small>{} rows</td>)",
          group.chain ? "A chain" : "Group", with_commas(group.rows.size()));
      for (const RowId row : {group.one_end, group.other_end}) {
        const std::string text = shortened_text(*workload_.data, row);
        add_row(*workload_.data, row, "Row", std::array{TextPart{text}});
      }
    }
    add("</table>");
  }

  const Findings& findings_;
  const Workload& workload_;
  const ReportFacts& facts_;
  const PictureSource& pictures_;
  std::string page_;
};

}  // namespace

std::string stored_picture(const VectorSet& set, RowId row) {
  constexpr std::uintmax_t kMostBytes = 1U << 20U;
  const SetInfo& info = set.info();
  const std::string path(entry_of(set.image_paths(), row));
  if (path.empty()) return info.image_width > 0 ? bitmap_of_row(set, row) : "";
  if (info.pictures && info.pictures->contains(path))
    return info.pictures->at(path).size() > kMostBytes ? "" : info.pictures->at(path);
  std::error_code failure;
  const std::uintmax_t size = std::filesystem::file_size(path, failure);
  if (failure || size > kMostBytes) return {};
  try {
    return ByteReader::open(path).text(size);
  } catch (const Error&) {
    return {};
  }
}

std::string html_report(const Findings& findings, const ReportFacts& facts,
                        const PictureSource& pictures) {
  return ReportPage(findings, facts, pictures).write();
}

}  // namespace joinscope
