package dev.weft.model.influence;

/** How far an account is trusted. Model files depend on the order. */
public enum TrustLevel {
    /** No established account links to it. */
    NEW,
    /** Established accounts have linked to it lately. */
    VOUCHED,
    /** It was part of the network in the older half of its history, or has been well endorsed since. */
    ESTABLISHED
}
