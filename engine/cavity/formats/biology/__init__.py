"""What is known about proteins: their sequences, gene names, terms and ontologies."""
