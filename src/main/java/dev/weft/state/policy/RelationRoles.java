package dev.weft.state.policy;

import dev.weft.event.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The settings under {@code [relations]}. Training and every query take a relation's role from here.
 *
 * @param negative null for the usual names, such as block and report, unless another of the lists has them
 */
public record RelationRoles(
        Set<String> mutual, @Nullable Set<String> negative, Set<String> privateToSource, Set<String> ignored) {
    public static final RelationRoles DEFAULTS = new RelationRoles(Set.of(), null, Set.of(), Set.of());

    /** Matched against a name's letters alone, in lower case. */
    private static final Pattern USUALLY_NEGATIVE = Pattern.compile(
            "(user)?((block|report|unfollow|unfriend|distrust|reject)(s|ed|ing)?|(mut|dislik|downvot|unsubscrib|declin)(e|es|ed|ing)"
                    + "|flag(s|ged|ging)?|ban(s|ned)?|spam|abuse|thumbs?down|notinterested)(user)?");

    private static final Pattern NOT_LETTERS = Pattern.compile("[\\s_.:-]");

    /** Throws {@link IllegalArgumentException} if a relation has two roles that contradict each other. */
    public RelationRoles {
        mutual = new TreeSet<>(mutual);
        negative = negative == null ? null : new TreeSet<>(negative);
        privateToSource = new TreeSet<>(privateToSource);
        ignored = new TreeSet<>(ignored);
        Set<String> seen = new HashSet<>(privateToSource);
        for (Set<String> names : List.of(ignored, negative == null ? Set.<String>of() : negative)) {
            for (String name : names) {
                if (!seen.add(name)) {
                    throw new IllegalArgumentException("the relation " + Text.quote(name)
                            + " is in two of negative, private and ignored: keep it in one");
                }
            }
        }
    }

    public LinkRole of(String relation) {
        if (ignored.contains(relation)) {
            return LinkRole.IGNORED;
        }
        if (privateToSource.contains(relation)) {
            return LinkRole.PRIVATE;
        }
        boolean isNegative = negative == null
                ? !mutual.contains(relation) && isUsuallyNegative(relation)
                : negative.contains(relation);
        return isNegative ? LinkRole.NEGATIVE : LinkRole.PUBLIC;
    }

    /** Whether a public link in the relation holds both ways. */
    public boolean isMutual(String relation) {
        return mutual.contains(relation);
    }

    private static boolean isUsuallyNegative(String relation) {
        return USUALLY_NEGATIVE
                .matcher(NOT_LETTERS.matcher(relation.toLowerCase(Locale.ROOT)).replaceAll(""))
                .matches();
    }
}
