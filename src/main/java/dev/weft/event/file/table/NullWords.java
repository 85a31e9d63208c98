package dev.weft.event.file.table;

import java.util.Collection;
import java.util.Set;
import java.util.regex.Pattern;

/** The words that stand for a missing value. */
public final class NullWords {
    /** As databases, R, pandas and spreadsheets write them. Case counts: Nan and Null are names. */
    public static final NullWords USUAL = new NullWords(Pattern.compile(",")
            .splitAsStream(
                    "\\N,NULL,null,(null),(NULL),[NULL],[null],<null>,<NULL>,NA,<NA>,N/A,NaN,nan,NaT,None,undefined,"
                            + "#N/A,#REF!,#VALUE!,#NAME?,#NULL!,0000-00-00,0000-00-00 00:00:00")
            .toList());

    private final Set<String> words;

    /** By a word's first character, a bit for its length: most cells are cleared without being hashed. */
    private final long[] lengths = new long[128];

    NullWords(Collection<String> words) {
        this.words = Set.copyOf(words);
        words.forEach(word -> lengths[word.charAt(0) % lengths.length] |= 1L << word.length());
    }

    public boolean contains(String cell) {
        return !cell.isEmpty()
                && (lengths[cell.charAt(0) % lengths.length] & (1L << cell.length())) != 0
                && words.contains(cell);
    }
}
