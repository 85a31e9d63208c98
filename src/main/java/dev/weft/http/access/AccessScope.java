package dev.weft.http.access;

/** What a guarded route demands of its caller. */
public enum AccessScope {
    READ,
    WRITE,
    ADMIN,
    /** The key that only the cluster's nodes hold. */
    NODE
}
