from ibmcml.cli import main

main()
