"""The kinds of input that describe proteins."""

from cavity.formats.biology import annotations, gene_names, ontology, proteins
from cavity.formats.kind import Kind
from cavity.formats.options import TableOptions

PROTEINS = Kind(
    name="proteins",
    options=proteins.ProteinOptions,
    read=proteins.read_proteins,
    describe=proteins.describe_proteins,
    convert=proteins.convert_proteins,
    formats="Protein sequences as FASTA, gzipped or not, such as STRING's protein.sequences or a "
    "UniProt proteome.",
    sample=">sp|P00546|CDK1_YEAST GN=CDC28\nMSGELANYKRLEKVGEGTYGVVYKALDLRPG",
    recognises=proteins.is_proteome,
)
ANNOTATIONS = Kind(
    name="annotations",
    options=annotations.AnnotationOptions,
    read=annotations.read_annotations,
    describe=annotations.describe_annotations,
    convert=annotations.convert_annotations,
    formats="GAF, NCBI's gene2go, GMT, STRING's protein.enrichment.terms, or a table of proteins "
    "and their terms.",
    sample="protein\tterm\nCDC28\tGO:0004693\nCKS1\tGO:0019901",
    recognises=annotations.has_terms,
)
ONTOLOGY = Kind(
    name="ontology",
    options=ontology.OntologyOptions,
    read=ontology.read_ontology,
    describe=ontology.describe_ontology,
    convert=ontology.convert_ontology,
    formats="An ontology in OBO format, such as go-basic.obo, gzipped or not.",
    sample="[Term]\nid: GO:0004672\nname: protein kinase activity\nis_a: GO:0016301",
    recognises=ontology.is_obo,
)
NAMES = Kind(
    name="names",
    options=TableOptions,
    read=gene_names.read_gene_names,
    describe=gene_names.describe_gene_names,
    convert=gene_names.convert_gene_names,
    formats="A table of identifiers and their gene names, such as STRING's protein.info.",
    sample="protein\tsymbol\n4932.YBR160W\tCDC28\n4932.YBR135W\tCKS1",
)
