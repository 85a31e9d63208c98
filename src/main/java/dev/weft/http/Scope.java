package dev.weft.http;

/** What a guarded route demands of its caller. */
enum Scope {
    READ,
    WRITE,
    ADMIN,
    /** The key that only the cluster's nodes hold. */
    NODE
}
