package dev.weft.model.influence;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Comparator;
import java.util.Locale;

/**
 * An account whose links, sent or received, mostly do not count.
 *
 * @param links the others whom it links to, or for {@link Reason#UNTRUSTED_FOLLOWERS} the new accounts that link to it
 * @param counted how many of those count
 */
public record DiscountedAccount(String user, Reason reason, int links, int counted) {
    /** Which limit took the most. */
    public enum Reason {
        MASS_FOLLOWING("It links to far more accounts than is usual here, and few established accounts link to it."),
        UNTRUSTED_TARGETS(
                "No established account links to it, and it links to accounts whose followers are mostly like it, as in a ring."),
        SURGE("It is one of unusually many new accounts that sent links at about the same time."),
        UNTRUSTED_FOLLOWERS(
                "Far more new accounts link to it than its established followers would explain, as when followers are bought.");

        private final String text;

        Reason(String text) {
            this.text = text;
        }

        /** The reason in plain words. */
        public String text() {
            return text;
        }

        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    /** The most discounted first. */
    public static final Comparator<DiscountedAccount> ORDER = Comparator.<DiscountedAccount>comparingInt(
                    account -> account.counted - account.links)
            .thenComparing(DiscountedAccount::user);

    /** The share of its links that count. */
    public double kept() {
        return counted / (double) links;
    }
}
