package dev.weft.http.api;

/**
 * An account whose links count for less than others' do.
 *
 * @param kept the share of its influence that is left, from 0 to 1
 * @param links the links in question: those it made, or those to it if its followers are the reason
 * @param reason a short fixed word for programs
 * @param text the same in plain English
 */
public record DiscountedAccount(String user, double kept, long links, String reason, String text) {}
