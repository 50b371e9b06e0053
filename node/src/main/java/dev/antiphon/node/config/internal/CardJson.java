package dev.antiphon.node.config.internal;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;

/** A card as it is stored, alone or in a roster. */
public record CardJson(
    @JsonSetter(nulls = Nulls.FAIL) String role,
    @JsonSetter(nulls = Nulls.FAIL) String name,
    @JsonSetter(nulls = Nulls.FAIL) String address,
    @JsonSetter(nulls = Nulls.FAIL) byte[] signingKey,
    @JsonSetter(nulls = Nulls.FAIL) byte[] certificate) {}
