"""Vendhan and Chitraleka (2025): accelerated life-test sampling plans for Burr X lifetimes."""

from burrx_sym import Paper

from . import equations, examples, layout, properties, samples, sensitivity, software, tables

paper = Paper(
    "vendhan2025",
    title="Burr X Distribution Represent to Accelerated Life Test with Sampling Plan",
    citation="S. Gandhiya Vendhan and K. Chitraleka (2025), Jñānābha 55(I), Special Issue, 34–40",
    assessment="The method, (4.7), (4.8) and (4.10), is sound. But the plans should not be used as "
    "printed: most of those in the tables miss a stated risk, and both examples would reject good "
    "lots. The conclusion on sensitivity is the wrong way round.",
    preface="The paper tests n units with Burr X lives for a time τ, under a stress that ages them "
    "AF times as fast as use does, and rejects the lot at the cth failure. A unit survives the "
    "test with chance q₀ in a good lot and q₁ in a bad one. A plan (n, c) must reject a good lot "
    "with chance at most α, the producer's risk, and accept a bad one with chance at most β, the "
    "consumer's risk. Here c is the rejection number; R and Minitab give that name to c − 1.\n\n"
    "The paper also lists three data sets and analyses none. The analyses in section 5 are ours."
    "\n\n“Printed” means as printed in the text we hold, which was extracted by machine, so a "
    "fault may be the extraction's. Table 4.1 has lost its columns there, and we guess none.",
    sections={
        "2 The Burr X distribution": equations.DISTRIBUTION,
        "4.2 Constructing the plans": equations.CONSTRUCTION,
        "4.2 The tables of plans": [*layout.LAYOUT, *tables.TABLES],
        "4.3 Properties of the plans": properties.PROPERTIES,
        "4.3 Examples": [equations.INVERSE_POWER, *examples.EXAMPLES],
        "5.1 Glass fibres": samples.GLASS_FIBRES,
        "5.2 Conductors": samples.CONDUCTORS,
        "5.3 Software faults": software.SOFTWARE,
        "6 Conclusion": sensitivity.SENSITIVITY,
    },
)
