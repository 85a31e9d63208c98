package dev.weft.event.file.table;

import static dev.weft.event.file.table.ColumnRole.RELATION;
import static dev.weft.event.file.table.ColumnRole.SKIP;
import static dev.weft.event.file.table.ColumnRole.SOURCE;
import static dev.weft.event.file.table.ColumnRole.TARGET;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Signs that a file without a header does not start with its source and target: it has row numbers first, or a relation
 * or an arrow between the two.
 *
 * @param columns what the first columns would then hold; empty if there is no such sign
 * @param doubt why the user must confirm that, or empty
 */
record LeadingColumns(List<ColumnRole> columns, String doubt) {
    private static final LeadingColumns USUAL = new LeadingColumns(List.of(), "");
    private static final Pattern ARROW = Pattern.compile("-+>|=+>|--+|→");

    private static final Pattern RELATION_WORD = Pattern.compile(
            "(?i)(follow|like|link|friend|know|trust|mention|retweet|comment|cite|call|mail|email|message|view|click|visit"
                    + "|share|rate|buy|purchase|block|own|love|manage|contain|edge|post|play)(s|d|ed)?|repl(y|ies|ied)"
                    + "|rt|mt|re|pp|pd|sms|(is|has|was)[_-]?\\p{L}+_\\w+|(is|has|was)_\\w+"
                    + "|\\w+_(at|of|in|to|by|for|with|on|from)|(?-i:[a-z]+(At|Of|In|To|By|For|With|On|From))");

    /** So many rows numbered in a row are no chance. */
    private static final int LONG_RUN = 10;

    static LeadingColumns of(RowSample sample) {
        List<String> first = sample.values(0);
        List<String> second = sample.values(1);
        List<String> third = sample.values(2);
        if (sample.usualWidth() < 3 || first.isEmpty() || second.isEmpty() || third.isEmpty()) {
            return USUAL;
        }
        if (second.stream().allMatch(ARROW.asMatchPredicate())) {
            return new LeadingColumns(List.of(SOURCE, SKIP, TARGET), "");
        }
        if (areRelations(third) || isDateOrTime(first.get(0)) || TimeParser.looksLikeDate(third.get(0))) {
            return USUAL;
        }
        boolean wordsBetween = !ColumnInference.isNumberOrDate(second.get(0));
        boolean wordsLast = !ColumnInference.isNumberOrDate(third.get(0));
        Set<String> middle = new HashSet<>(second);
        Set<String> last = new HashSet<>(third);
        boolean apart = Collections.disjoint(middle, last) && Collections.disjoint(middle, new HashSet<>(first));
        if (wordsBetween && apart && areRelations(second) && !isDateOrTime(third.get(0))) {
            return new LeadingColumns(List.of(SOURCE, RELATION, TARGET), "");
        }
        if (sample.rows().size() > 1 && sample.isRowNumbers(0) && wordsBetween == wordsLast) {
            boolean shared = 2 * third.stream().filter(middle::contains).count() >= third.size();
            if (wordsLast && (shared || 2 * last.size() > third.size())) {
                return numbered(Collections.disjoint(middle, last) ? "column 1 could be row numbers" : "");
            }
            if (!wordsLast && shared && isCount(first, second)) {
                return numbered("column 1 could be row numbers");
            }
        }
        if (wordsBetween && wordsLast && apart && middle.size() < last.size()) {
            return new LeadingColumns(
                    List.of(SOURCE, RELATION, TARGET), "column 2 could be the relation, and column 3 the target");
        }
        return USUAL;
    }

    private static LeadingColumns numbered(String doubt) {
        return new LeadingColumns(List.of(SKIP, SOURCE, TARGET), doubt);
    }

    /** Whether the first column goes up in ones, and for too long or too far from the second's values to hold ids. */
    private static boolean isCount(List<String> first, List<String> second) {
        long start = Long.parseLong(first.get(0));
        Set<String> numbers = new HashSet<>(first);
        return start <= 1
                && first.size() > 2
                && Long.parseLong(first.get(first.size() - 1)) - start == first.size() - 1
                && (first.size() >= LONG_RUN
                        || 2 * second.stream().filter(numbers::contains).count() < second.size());
    }

    private static boolean isDateOrTime(String value) {
        return TimeParser.looksLikeEpoch(value) || TimeParser.looksLikeDate(value);
    }

    private static boolean areRelations(List<String> values) {
        List<String> tried = values.subList(0, Math.min(values.size(), ColumnInference.VALUES_TRIED));
        return 2
                        * tried.stream()
                                .filter(value -> value.length() < 100
                                        && RELATION_WORD.matcher(value).matches())
                                .count()
                >= tried.size();
    }
}
